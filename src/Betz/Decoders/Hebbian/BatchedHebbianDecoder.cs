using Betz.Numerics;
using Betz.State;

namespace Betz.Decoders.Hebbian;

/// <summary>
/// The paper's batched-online mode: half-overlapping sequences, each from rest, run side by side in shuffled batches, and at
/// each bin the mean of their Hebbian terms makes one update. Once fitted, it can go on learning bin by bin.
/// </summary>
internal sealed class BatchedHebbianDecoder(HebbianOptions options, DecoderContext context)
    : HebbianDecoder(options, context), IOfflineLearner
{
    private readonly int length = options.Sequence;
    private readonly Rng order = context.State.Rng("batch_order", context.Seed + 1);

    private readonly HebbianActivity[] streams =
    [
        .. Enumerable.Range(0, options.Batch).Select(i => new HebbianActivity(options, context, $"batch{i}", StateRole.Scratch)),
    ];

    public IEnumerable<int> Fit(TrainingSet data, int passes)
    {
        for (var pass = 1; pass <= passes; pass++)
        {
            var sequences = data.Train.SelectMany(Cut).ToArray();
            order.Shuffle(sequences.AsSpan());
            foreach (var batch in sequences.Chunk(streams.Length))
            {
                LearnBatch(batch);
            }

            yield return pass;
        }
    }

    private IEnumerable<Sequence> Cut(Stretch stretch)
    {
        var hop = Math.Max(1, length / 2);
        for (var start = 0; start == 0 || start + length - hop < stretch.Bins; start += hop)
        {
            yield return new Sequence(stretch, start);
        }
    }

    private void LearnBatch(Sequence[] batch)
    {
        Array.ForEach(streams, stream => stream.Clear());
        for (var offset = 0; offset < length; offset++)
        {
            var teachers = batch.Count(sequence => sequence.Teaches(offset));
            for (var i = 0; i < batch.Length; i++)
            {
                var (stretch, bin) = (batch[i].Stretch, batch[i].Start + offset);
                if (bin < stretch.Bins)
                {
                    Advance(streams[i], stretch.Input(bin));
                }

                if (batch[i].Teaches(offset))
                {
                    Accumulate(streams[i], stretch.Target(bin), 1f / teachers);
                }
            }

            if (teachers > 0)
            {
                Update();
            }
        }
    }

    private readonly record struct Sequence(Stretch Stretch, int Start)
    {
        public bool Teaches(int offset) => Start + offset < Stretch.Bins && Stretch.Valid[Start + offset];
    }
}
