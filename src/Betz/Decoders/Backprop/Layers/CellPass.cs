using Betz.Decoders.Backprop.Cells;
using Betz.Numerics;

namespace Betz.Decoders.Backprop.Layers;

/// <summary>Backpropagation through time for one layer. Only the feedback products go step by step.</summary>
internal sealed class CellPass(CellLayer layer, BatchShape shape, Gradients gradients) : ILayerPass
{
    private readonly Matrix[] drives = [.. Enumerable.Range(0, layer.Drives).Select(_ => new Matrix(shape.Rows, layer.Width))];

    // Both begin with one step of zeros, the state of rest.
    private readonly RowBlock outputs = new(new Matrix(shape.Rows + shape.Sequences, layer.Width));
    private readonly RowBlock memories = new(new Matrix(shape.Rows + shape.Sequences, layer.Width));

    private readonly RowBlock memoryErrors = new(new Matrix(shape.Sequences, layer.Width));
    private readonly RowBlock restErrors = new(new Matrix(shape.Sequences, layer.Width));
    private readonly Dictionary<Synapses, Matrix> transposes =
        layer.Parameters.ToDictionary(synapses => synapses, synapses => new Matrix(layer.Width, synapses.Inputs));

    private RowBlock lastInput;
    private Matrix? inputErrors;

    public RowBlock Forward(RowBlock input, Rng noise)
    {
        lastInput = input;
        foreach (var drive in drives)
        {
            drive.Values.Clear();
        }

        foreach (var synapses in layer.Inputs)
        {
            synapses.AddTo(input, new(drives[synapses.Drive]));
        }

        for (var t = 0; t < shape.Steps; t++)
        {
            var step = StepAt(t);
            foreach (var synapses in layer.Feedback)
            {
                synapses.AddTo(step.EarlierOutput, step.DriveRows(synapses.Drive));
            }

            layer.Cell.Forward(step);
        }

        return outputs.Slice(shape.Sequences, shape.Rows);
    }

    public RowBlock Backward(RowBlock errors, bool inputErrorsWanted)
    {
        BackThroughTime(errors);
        foreach (var synapses in layer.Feedback)
        {
            synapses.AddGradient(outputs.Slice(0, shape.Rows), new(drives[synapses.Drive]), gradients[synapses]);
        }

        foreach (var synapses in layer.Inputs)
        {
            synapses.AddGradient(lastInput, new(drives[synapses.Drive]), gradients[synapses]);
        }

        return inputErrorsWanted ? InputErrors() : default;
    }

    private void BackThroughTime(RowBlock errors)
    {
        memoryErrors.Values.Clear();
        restErrors.Values.Clear();
        foreach (var synapses in layer.Feedback)
        {
            synapses.Weights.TransposeInto(transposes[synapses]);
        }

        for (var t = shape.Steps - 1; t >= 0; t--)
        {
            var (step, earlier) = (StepAt(t), t > 0 ? shape.At(errors, t - 1) : restErrors);
            layer.Cell.Backward(step, new CellErrors(shape.At(errors, t), earlier, memoryErrors));
            foreach (var synapses in layer.Feedback)
            {
                MatrixProduct.Add(step.DriveRows(synapses.Drive), new(transposes[synapses]), earlier);
            }
        }
    }

    private RowBlock InputErrors()
    {
        inputErrors ??= new Matrix(shape.Rows, lastInput.Matrix.Columns);
        inputErrors.Values.Clear();
        foreach (var synapses in layer.Inputs)
        {
            synapses.Weights.TransposeInto(transposes[synapses]);
            MatrixProduct.Add(new(drives[synapses.Drive]), new(transposes[synapses]), new(inputErrors));
        }

        return new(inputErrors);
    }

    private CellStep StepAt(int t) => new(
        drives, t * shape.Sequences,
        shape.At(outputs, t), shape.At(outputs, t + 1),
        shape.At(memories, t), shape.At(memories, t + 1));
}
