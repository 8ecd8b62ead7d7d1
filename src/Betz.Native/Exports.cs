using System.Runtime.InteropServices;
using Betz.Evaluation;
using Betz.Models;
using Betz.Settings;
using Betz.Training;
using static Betz.Native.Boundary;

namespace Betz.Native;

/// <summary>The functions of betz.h, which documents them.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "betz_last_error")]
    public static byte* Error() => LastError;

    [UnmanagedCallersOnly(EntryPoint = "betz_create")]
    public static int Create(
        byte* decoder, int channels, int outputs, double binSeconds, byte** settings, long seed, ulong* model) =>
        Open(model, () => new(
            Model.Create(Text(decoder, "decoder"), channels, outputs, binSeconds, KeysAndValues(settings), seed)));

    [UnmanagedCallersOnly(EntryPoint = "betz_load")]
    public static int Load(byte* path, ulong* model) => Open(model, () => new(Model.Load(Text(path, "path"))));

    [UnmanagedCallersOnly(EntryPoint = "betz_save")]
    public static int Save(ulong model, byte* path) => Act(model, hosted => hosted.Model.Save(Text(path, "path")));

    [UnmanagedCallersOnly(EntryPoint = "betz_clone")]
    public static int Clone(ulong model, ulong* copy) =>
        Act(model, hosted => *NotNull(copy, "copy") = Handles.Add(hosted.Clone()));

    [UnmanagedCallersOnly(EntryPoint = "betz_free")]
    public static int Free(ulong model) => Guard(() => Handles.Free(model));

    [UnmanagedCallersOnly(EntryPoint = "betz_describe")]
    public static int Describe(ulong model, ModelInfo* info) => Act(model, hosted => *NotNull(info, "info") = new(hosted.Model));

    [UnmanagedCallersOnly(EntryPoint = "betz_adapt")]
    public static int Adapt(ulong model, int adaptation) => Act(model, hosted => hosted.Adapt((Adaptation)adaptation));

    [UnmanagedCallersOnly(EntryPoint = "betz_reset")]
    public static int Reset(ulong model) => Act(model, hosted => hosted.Runner.Restart());

    [UnmanagedCallersOnly(EntryPoint = "betz_train")]
    public static int Train(
        ulong model, float* inputs, nuint inputLength, float* targets, nuint targetLength, int epochs, double* r2) =>
        Act(model, hosted => *NotNull(r2, "test_r2") =
            hosted.Train(Floats(inputs, inputLength, "inputs"), Floats(targets, targetLength, "targets"), epochs));

    [UnmanagedCallersOnly(EntryPoint = "betz_fit")]
    public static int Fit(
        ulong model, float* inputs, nuint inputLength, float* targets, nuint targetLength, int* trialStarts, nuint trialCount,
        int epochs, double* r2) =>
        Act(model, hosted => *NotNull(r2, "validation_r2") = hosted.Fit(
            Floats(inputs, inputLength, "inputs"),
            Floats(targets, targetLength, "targets"),
            trialCount == 0 ? [] : [.. new Span<int>(NotNull(trialStarts, "trial_starts"), int.CreateSaturating(trialCount))],
            epochs));

    [UnmanagedCallersOnly(EntryPoint = "betz_survey")]
    public static int Survey(
        ulong model, float* inputs, nuint inputLength, float* targets, nuint targetLength, ChannelInfo* channels, nuint count) =>
        Act(model, hosted =>
        {
            if (count != (nuint)hosted.Model.Channels)
            {
                throw new InvalidInputException($"'count' is {count}. Give room for {hosted.Model.Channels} channels.");
            }

            var room = NotNull(channels, "channels");
            var reports = hosted.Survey(Floats(inputs, inputLength, "inputs"), Floats(targets, targetLength, "targets"));
            foreach (var (channel, report) in reports.Index())
            {
                room[channel] = new ChannelInfo(report);
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "betz_predict")]
    public static int Predict(ulong model, float* inputs, nuint inputLength, float* outputs, nuint outputLength) =>
        Step(model, new Arrays(inputs, inputLength, null, outputs, outputLength), static (hosted, arrays) =>
        {
            hosted.Predict(arrays.Inputs, arrays.Outputs);
            return Ok;
        });

    [UnmanagedCallersOnly(EntryPoint = "betz_run")]
    public static int Run(ulong model, float* inputs, nuint inputLength, float* targets, float* outputs, nuint outputLength) =>
        Step(model, new Arrays(inputs, inputLength, targets, outputs, outputLength), static (hosted, arrays) =>
        {
            hosted.Run(arrays.Inputs, arrays.Labels, arrays.Outputs);
            return Ok;
        });

    [UnmanagedCallersOnly(EntryPoint = "betz_learn")]
    public static int Learn(ulong model, float* target, nuint length) => Teach(model, null, target, length);

    [UnmanagedCallersOnly(EntryPoint = "betz_learn_at")]
    public static int LearnAt(ulong model, long sample, float* target, nuint length) => Teach(model, sample, target, length);

    [UnmanagedCallersOnly(EntryPoint = "betz_reward")]
    public static int Reward(ulong model, float* rewards, nuint length) => Judge(model, null, rewards, length);

    [UnmanagedCallersOnly(EntryPoint = "betz_reward_at")]
    public static int RewardAt(ulong model, long sample, float* rewards, nuint length) => Judge(model, sample, rewards, length);

    [UnmanagedCallersOnly(EntryPoint = "betz_point")]
    public static int Point(ulong model, long sample, float* cursor, float* goal, nuint length) => Step(
        model,
        (Arrays: new Arrays(cursor, length, goal, null, goal is null ? 0 : length), Sample: sample),
        static (hosted, at) =>
            hosted.Runner.Point(at.Arrays.Inputs, at.Arrays.Labels, at.Sample == -1 ? null : at.Sample) ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "betz_flush")]
    public static int Flush(ulong model, float* output, nuint length) =>
        Step(model, new Arrays(null, 0, null, output, length), static (hosted, arrays) =>
            hosted.Runner.Flush(arrays.Outputs) ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "betz_configure")]
    public static int Configure(ulong model, byte** settings) => Act(model, hosted => hosted.Configure(KeysAndValues(settings)));

    [UnmanagedCallersOnly(EntryPoint = "betz_mask")]
    public static int Mask(ulong model, int channel, int masked) =>
        Act(model, hosted => hosted.Runner.Mask(channel, masked != 0));

    [UnmanagedCallersOnly(EntryPoint = "betz_freeze")]
    public static int Freeze(ulong model, int frozen) => Act(model, hosted => hosted.Runner.Frozen = frozen != 0);

    [UnmanagedCallersOnly(EntryPoint = "betz_accept")]
    public static int Accept(ulong model) => Step(model, 0, static (hosted, _) => hosted.Runner.Accept() ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "betz_alarms")]
    public static int Alarms(ulong model, byte* text, nuint size) => Act(model, hosted =>
        WriteText(string.Join('\n', hosted.Runner.Alarms), Room(text, size)));

    [UnmanagedCallersOnly(EntryPoint = "betz_recalibrate")]
    public static int Recalibrate(ulong model, double seconds) =>
        Act(model, hosted => Recalibration.Start(hosted.Runner, Duration.FromSeconds(seconds)));

    [UnmanagedCallersOnly(EntryPoint = "betz_notice")]
    public static int Notice(ulong model, byte* text, nuint size) => Act(model, hosted =>
        WriteText(hosted.TakeNotice() ?? "", Room(text, size)));

    [UnmanagedCallersOnly(EntryPoint = "betz_samples")]
    public static int Samples(ulong model, int* channels, long* count) => Act(model, hosted =>
    {
        *NotNull(channels, "channels") = hosted.Runner.Channels;
        *NotNull(count, "count") = hosted.Runner.Samples;
    });

    private static int Teach(ulong model, long? sample, float* target, nuint length) =>
        Step(model, (Arrays: new Arrays(null, 0, target, null, length), Sample: sample), static (hosted, label) =>
            hosted.Learn(label.Arrays.Labels, label.Sample) ? 1 : 0);

    private static int Judge(ulong model, long? sample, float* rewards, nuint length) =>
        Step(model, (Arrays: new Arrays(null, 0, rewards, null, length), Sample: sample), static (hosted, label) =>
            hosted.Reward(label.Arrays.Labels, label.Sample) ? 1 : 0);

    private static int Open(ulong* model, Func<HostedModel> open) => Guard(() =>
    {
        *NotNull(model, "model") = 0;
        *model = Handles.Add(open());
    });

    private static int Act(ulong model, Action<HostedModel> action) => Step(model, action, static (hosted, act) =>
    {
        act(hosted);
        return Ok;
    });

    private static int Guard(Action action)
    {
        try
        {
            action();
            return Ok;
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    // The arguments travel beside the function rather than in a closure, so that a step allocates nothing.
    private static int Step<T>(ulong model, T arguments, Func<HostedModel, T, int> step)
    {
        try
        {
            var hosted = Handles.Find(model);
            lock (hosted)
            {
                return step(hosted, arguments);
            }
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    private readonly struct Arrays(float* inputs, nuint inputLength, float* labels, float* outputs, nuint outputLength)
    {
        public Span<float> Inputs => Floats(inputs, inputLength, "inputs");

        public Span<float> Labels => Floats(labels, outputLength, "targets or rewards");

        public Span<float> Outputs => Floats(outputs, outputLength, "outputs");
    }
}
