using Betz.Decoders;
using Betz.Decoders.Integer;
using Betz.Encoders;
using Betz.Numerics;
using Betz.Signals;
using Betz.State;

namespace Betz.Models;

/// <summary>
/// A decoder with the scaling around it: counts go in and movement comes out in the targets' units. For each bin, call
/// <c>Predict</c> and then, if the target is known, <see cref="Learn"/>. An instance belongs to one thread at a time.
/// </summary>
public sealed class Model
{
    private readonly DecoderState scaling;
    private readonly float[] scaledInput;
    private readonly float[] scaledTarget;
    private readonly byte[] awaitsLabel;
    private readonly ITargetLearner? learner;
    private readonly IRewardLearner? rewardLearner;

    internal Model(ModelSpec spec, long mostBytes = DecoderState.MostBytes)
    {
        spec.Validate();
        Spec = spec;
        Timing = spec.Options.TimingAt(spec.BinSeconds);
        scaling = new DecoderState(mostBytes);
        Encoder = spec.Options.Encoder?.Create(scaling, spec.Channels);
        InputScaler = new InputScaler(scaling, DecoderChannels, spec.BinSeconds, spec.Options.InputScaling);
        TargetScaler = new TargetScaler(scaling, spec.Outputs);
        scaledInput = scaling.Array<float>("input", DecoderChannels, StateRole.Scratch);
        scaledTarget = scaling.Array<float>("target", spec.Outputs, StateRole.Scratch);
        awaitsLabel = scaling.Array<byte>("awaits_label", 1, StateRole.Activity);
        var context = new DecoderContext(DecoderChannels, spec.Outputs, spec.BinSeconds, spec.Seed, new DecoderState(mostBytes));
        Decoder = spec.Options is IQuantizable twin && IsInteger ? twin.CreateInteger(context) : spec.Options.Create(context);
        learner = Decoder as ITargetLearner;
        rewardLearner = Decoder as IRewardLearner;
        OutputNames = [.. Enumerable.Range(1, spec.Outputs).Select(n => $"output_{n}")];
    }

    /// <summary>The decoder's name in the catalogue.</summary>
    public string DecoderName => Spec.Kind.Name;

    /// <summary>The number of inputs in a bin.</summary>
    public int Channels => Spec.Channels;

    /// <summary>The number of outputs in a bin.</summary>
    public int Outputs => Spec.Outputs;

    /// <summary>The time from one bin to the next.</summary>
    public double BinSeconds => Spec.BinSeconds;

    /// <summary>
    /// A prediction is for the bin this many before the one just given. It is 0 unless the decoder looks ahead. To get the last
    /// predictions of a recording, give as many more bins of NaN.
    /// </summary>
    public int LatencyBins => Timing?.LatencyBins ?? 0;

    /// <summary>Every setting of the decoder, as <c>--set</c> takes it.</summary>
    public IReadOnlyDictionary<string, string> Settings => Spec.Kind.Describe(Spec.Options);

    /// <summary>Whether the decoder can learn from a target at every bin.</summary>
    public bool CanLearn => learner is not null;

    /// <summary>Whether the decoder can learn from a reward at every bin.</summary>
    public bool CanLearnFromReward => rewardLearner is not null;

    /// <summary>
    /// Whether a reward learner now and then tries a choice other than its best, as it must to learn well. While this is off,
    /// it is greedy and deterministic. Other decoders ignore it. It is not saved, and starts off.
    /// </summary>
    public bool Explores
    {
        get;
        set
        {
            field = value;
            rewardLearner?.Explores = value;
        }
    }

    /// <summary>
    /// Whether each prediction also lets the input scaling follow the channels' means, variances and joint structure, which
    /// needs no labels. What was followed is saved with the model; this switch is not, and starts off.
    /// </summary>
    public bool TracksInputs
    {
        get;
        set
        {
            field = value;
            (Decoder as IInputLearner)?.LearnsFromInputs = value;
        }
    }

    /// <summary>The names of the targets that the model was trained on.</summary>
    public IReadOnlyList<string> OutputNames { get; internal set; }

    /// <summary>
    /// What a runner does to each prediction before it leaves. It is saved with the model; <c>Predict</c> gives the
    /// prediction before it.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is out of range.</exception>
    public OutputStage Output
    {
        get;
        set
        {
            value.Validate(Outputs);
            field = value;
        }
    } = OutputStage.Off;

    /// <summary>How the training data was chosen from its file, which is also how a rig's samples become bins.</summary>
    internal IReadOnlyDictionary<string, string> Selection { get; set; } = new Dictionary<string, string>();

    internal ModelSpec Spec { get; }

    internal IDecoder Decoder { get; }

    internal bool IsInteger => Spec.Options.IsInteger;

    internal DecoderTiming? Timing { get; }

    internal SignalEncoder? Encoder { get; }

    internal int DecoderChannels => Encoder?.Spikes.Length ?? Channels;

    internal InputScaler InputScaler { get; }

    internal TargetScaler TargetScaler { get; }

    /// <summary>The buffers that a checkpoint holds, under their names there.</summary>
    internal IEnumerable<(string Name, StateBuffer Buffer)> Tensors =>
    [
        .. scaling.Saved.Select(buffer => ($"scaling.{buffer.Name}", buffer)),
        .. Decoder.State.Saved.Select(buffer => ($"decoder.{buffer.Name}", buffer)),
        .. InputScaler.Aligner?.State.Saved.Select(buffer => ($"aligner.{buffer.Name}", buffer)) ?? [],
        .. InputScaler.Stabiliser?.State.Saved.Select(buffer => ($"stabiliser.{buffer.Name}", buffer)) ?? [],
    ];

    internal long WeightBytes => Decoder.State.BytesOf(StateRole.Weights);

    internal long StateBytes => Decoder.State.TotalBytes + scaling.TotalBytes;

    internal bool AwaitsLabel => awaitsLabel[0] != 0;

    internal bool IsSound => scaling.IsSound() && Decoder.State.IsSound()
        && InputScaler.Aligner?.State.IsSound() != false && InputScaler.Stabiliser?.State.IsSound() != false;

    internal bool HasDiverged => !IsSound || Decoder.HasRunAway;

    /// <summary>Builds an untrained model. Until it is trained, inputs and targets are taken to be of order one.</summary>
    /// <param name="decoder">A name that <c>betz decoders</c> lists.</param>
    /// <param name="channels">The number of inputs in a bin.</param>
    /// <param name="outputs">The number of outputs in a bin.</param>
    /// <param name="binSeconds">The time from one bin to the next.</param>
    /// <param name="settings">Keys and values as <c>--set</c> takes them.</param>
    /// <param name="seed">Fixes all randomness.</param>
    /// <exception cref="InvalidInputException">The name, a setting or a size is not valid.</exception>
    public static Model Create(
        string decoder, int channels, int outputs, double binSeconds,
        IReadOnlyDictionary<string, string>? settings = null, long seed = 0)
    {
        var kind = Catalogue.Find(decoder);
        return new Model(new ModelSpec(kind, kind.Configure(settings), channels, outputs, binSeconds, seed));
    }

    /// <summary>Opens a checkpoint, exactly where <see cref="Save"/> left off.</summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged or from a newer version.</exception>
    public static Model Load(string path) => Checkpoint.Read(path);

    /// <summary>Writes a checkpoint. An existing file is replaced only once the new one is whole.</summary>
    /// <exception cref="InvalidInputException">The file cannot be written, or learning has diverged.</exception>
    public void Save(string path) => Checkpoint.Write(this, path);

    /// <summary>Decodes one bin, without allocating. A NaN or infinite input counts as its channel's mean.</summary>
    public void Predict(ReadOnlySpan<float> input, Span<float> output) => Predict(input, output, leavesOut: false);

    /// <summary>Learns from the target of the bin that was predicted last, without allocating.</summary>
    /// <returns>False if nothing was learned: a value of the bin was not finite, or no prediction awaits a target.</returns>
    /// <exception cref="InvalidInputException">The decoder cannot learn bin by bin; see <see cref="CanLearn"/>.</exception>
    public bool Learn(ReadOnlySpan<float> target)
    {
        this.RequireLearner();
        Lengths.Require(target.Length, Outputs, "targets");
        if (awaitsLabel[0] == 0 || !TargetScaler.Scale(target, scaledTarget))
        {
            return false;
        }

        awaitsLabel[0] = 0;
        learner!.Learn(scaledTarget);
        return true;
    }

    /// <summary>
    /// Learns from whether the bin that was predicted last was right, without allocating. See <see cref="Explores"/>.
    /// </summary>
    /// <param name="rewardByAxis">For each output, 1 if it was right and 0 if not. NaN is missing, and teaches nothing.</param>
    /// <returns>False if nothing was learned: an input was not finite, no reward is known, or none is awaited.</returns>
    /// <exception cref="InvalidInputException">A reward is invalid, or <see cref="CanLearnFromReward"/> is false.</exception>
    public bool Reward(ReadOnlySpan<float> rewardByAxis)
    {
        this.RequireRewardLearner();
        Lengths.Require(rewardByAxis.Length, Outputs, "rewards");
        ModelChecks.RequireRewards(rewardByAxis);
        if (awaitsLabel[0] == 0 || !rewardByAxis.ContainsAnyExcept(float.NaN))
        {
            return false;
        }

        awaitsLabel[0] = 0;
        rewardLearner!.Reward(rewardByAxis);
        return true;
    }

    /// <summary>Forgets recent inputs, as at the start of a recording, and keeps what was learned.</summary>
    public void Reset()
    {
        scaling.ClearActivity();
        InputScaler.Stabiliser?.State.ClearActivity();
        Decoder.Reset();
    }

    /// <summary>An independent copy that continues exactly as this model would.</summary>
    public Model Clone()
    {
        var copy = Blank(Spec);
        copy.TracksInputs = TracksInputs;
        copy.Explores = Explores;
        copy.CopyStateFrom(this);
        return copy;
    }

    /// <summary>With <paramref name="leavesOut"/>, the missing inputs are so on purpose, and the others still teach.</summary>
    internal void Predict(ReadOnlySpan<float> input, Span<float> output, bool leavesOut)
    {
        Lengths.Require(input.Length, Channels, "inputs");
        Lengths.Require(output.Length, Outputs, "outputs");
        (Decoder as IntegerDecoder)?.Input.LeavesOut = leavesOut;
        var whole = IsInteger
            ? leavesOut || Finite.All(input)
            : InputScaler.Scale(Encode(input), scaledInput, TracksInputs, leavesOut);
        Decoder.Predict(IsInteger ? input : scaledInput, output);
        TargetScaler.ToUnits(output);
        awaitsLabel[0] = whole && Finite.All(output) ? (byte)1 : (byte)0;
    }

    /// <summary>
    /// The critic: 1 on each axis where the target lies in the class last chosen, 0 where not, and NaN where it is missing.
    /// It stands outside the decoder, which never sees the target.
    /// </summary>
    internal void Judge(ReadOnlySpan<float> target, Span<float> rewardByAxis)
    {
        this.RequireRewardLearner();
        Lengths.Require(target.Length, Outputs, "targets");
        Lengths.Require(rewardByAxis.Length, Outputs, "rewards");
        TargetScaler.Scale(target, scaledTarget);
        for (var axis = 0; axis < Outputs; axis++)
        {
            var (low, high) = rewardLearner!.Choice(axis);
            var right = low <= scaledTarget[axis] && scaledTarget[axis] < high;
            rewardByAxis[axis] = !float.IsFinite(target[axis]) ? float.NaN : right ? 1 : 0;
        }
    }

    /// <summary>Moves the encoder on by one bin and returns its spikes; without one, the input itself.</summary>
    internal ReadOnlySpan<float> Encode(ReadOnlySpan<float> input) => Encoder is null ? input : Encoder.Encode(input);

    /// <summary>An untrained model for the same data: it has this one's output names, selection and output stage.</summary>
    internal Model Blank(ModelSpec spec) => new(spec) { OutputNames = OutputNames, Selection = Selection, Output = Output };

    /// <summary>Whether one was cloned from the other, or both from a third.</summary>
    internal bool IsCopyOf(Model other) => ReferenceEquals(Spec, other.Spec);

    /// <summary>Takes on the state of a model with the same buffers.</summary>
    internal void CopyStateFrom(Model other)
    {
        scaling.CopyFrom(other.scaling);
        Decoder.State.CopyFrom(other.Decoder.State);
        var aligner = other.InputScaler.Aligner;
        if (InputScaler.Aligner?.Dimensions != aligner?.Dimensions)
        {
            InputScaler.Aligner = aligner is null ? null : new Aligner(Channels, aligner.Dimensions);
        }

        InputScaler.Aligner?.State.CopyFrom(aligner!.State);
        var stabiliser = other.InputScaler.Stabiliser;
        if (InputScaler.Stabiliser?.Factors != stabiliser?.Factors)
        {
            InputScaler.Stabiliser = stabiliser is null ? null : new Stabiliser(Channels, stabiliser.Factors, BinSeconds);
        }

        InputScaler.Stabiliser?.State.CopyFrom(stabiliser!.State);
    }

    /// <summary>Takes on what a copy has learned, its input stages included, and keeps its own activity.</summary>
    internal void CopyLearnedFrom(Model other)
    {
        scaling.CopyLearnedFrom(other.scaling);
        Decoder.State.CopyLearnedFrom(other.Decoder.State);
        InputScaler.Aligner?.State.CopyFrom(other.InputScaler.Aligner!.State);
        InputScaler.Stabiliser?.State.CopyLearnedFrom(other.InputScaler.Stabiliser!.State);
    }

    internal void CopyScalingFrom(Model other) => scaling.CopyFrom(other.scaling);
}
