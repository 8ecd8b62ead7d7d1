using Betz.Decoders.Integer;
using Betz.Evaluation;
using Betz.Models;
using Betz.Running;
using Betz.Settings;

namespace Betz.Edge;

/// <summary>An integer model as C: the family's own source, and the files that are generated for this model.</summary>
internal sealed class CExport
{
    private static readonly string[] SharedSources = ["betz_input.c", "main.c"];

    private readonly Model model;
    private readonly IntegerDecoder decoder;
    private readonly Adaptation adaptation;
    private readonly DeviceGuard guard;
    private readonly DeviceArray[] arrays;

    /// <summary>The adaptation is what a build does unless a compiler flag says otherwise.</summary>
    public CExport(Model integer, Adaptation adaptation)
    {
        RequireInteger(integer, "This", remedy: "Quantizer.Quantize(model, recording)");
        adaptation.RequireOf(integer);
        this.adaptation = adaptation;
        model = integer.Clone();
        model.Reset();
        decoder = (IntegerDecoder)model.Decoder;
        guard = new DeviceGuard(model);
        arrays = [.. decoder.Layout.Buffers.Select(buffer => new DeviceArray(buffer)), .. guard.Arrays];
        Frozen = DeviceCost.Of(model, arrays, learns: false);
        Learning = DeviceCost.Of(model, arrays, learns: true);
    }

    public DeviceCost Frozen { get; }

    public DeviceCost Learning { get; }

    /// <summary>The guard's part of a build's memory.</summary>
    public (long RamBytes, long FlashBytes) GuardBytes(bool learns) =>
        (guard.Arrays.Sum(array => array.RamBytes(learns)), guard.Arrays.Sum(array => array.FlashBytes(learns)));

    public bool Learns => adaptation != Adaptation.None;

    private string Subject =>
        $"{model.DecoderName} with {model.Channels} channels and {model.Outputs} outputs, for bins of " +
        Duration.Format(model.BinSeconds);

    /// <summary>Refuses a float model, by the caller's name for it and the caller's way to quantize it.</summary>
    public static void RequireInteger(Model model, string name, string remedy)
    {
        if (!model.IsInteger)
        {
            IntegerModel.RequireTwin(model.Spec);
            throw new InvalidInputException(
                $"{name} is a float model, and C is written from integer ones. Make one first: {remedy}");
        }
    }

    /// <summary>Returns the names of the files, in order.</summary>
    public string[] WriteTo(string folder)
    {
        var files = Files();
        ExportFolder.Write(folder, files);
        return [.. files.Keys.Order(StringComparer.Ordinal)];
    }

    /// <summary>Each file's text by its name.</summary>
    private Dictionary<string, string> Files() => new(Sources())
    {
        ["betz.h"] = PublicHeader(),
        ["betz_model.h"] = ModelHeader(),
        ["betz_model.c"] = $"""
            /* The model's arrays, as they were when it was exported. */
            #include "betz_model.h"

            {Arrays(array => array.Definition)}

            """,
        ["README.md"] = Readme(),
    };

    private static string Source(string name)
    {
        using var reader = new StreamReader(typeof(CExport).Assembly.GetManifestResourceStream(name)
            ?? throw new FileNotFoundException($"The C source '{name}' was not built into Betz."));
        return reader.ReadToEnd();
    }

    /// <summary>The sources, and those of the built-in headers that they include.</summary>
    private Dictionary<string, string> Sources()
    {
        var texts = SharedSources.Append(decoder.SourceName).ToDictionary(name => name, Source);
        var builtIn = typeof(CExport).Assembly.GetManifestResourceNames();
        while (builtIn.Except(texts.Keys).FirstOrDefault(IsIncluded) is { } header)
        {
            texts[header] = Source(header);
        }

        return texts;

        bool IsIncluded(string name) => texts.Values.Any(text => text.Contains($"#include \"{name}\"", StringComparison.Ordinal));
    }

    private static int Flag(bool value) => value ? 1 : 0;

    private string PerOutput(Func<int, string> literal) =>
        $"{{ \\\n{string.Concat(Enumerable.Range(0, model.Outputs).Select(o => $"    {literal(o)}, \\\n"))}}}";

    private string Arrays(Func<DeviceArray, string> line) => $"""
        {string.Join('\n', arrays.Where(array => !array.IsLearningOnly && !array.IsFrozenOnly).Select(line))}

        #if BETZ_LEARN
        {string.Join('\n', arrays.Where(array => array.IsLearningOnly).Select(line))}
        #else
        {string.Join('\n', arrays.Where(array => array.IsFrozenOnly).Select(line))}
        #endif
        """;

    private string PublicHeader() => $$"""
        /* The decoder {{Subject}}.
         * Its state is static, so a program has one of it, for one thread. Compile every file with the same switches. */
        #ifndef BETZ_H
        #define BETZ_H

        #include <stdint.h>

        /* With 0 the model is frozen: its weights are constants, and nothing of learning is compiled. */
        #ifndef BETZ_LEARN
        #define BETZ_LEARN {{Flag(Learns)}}
        #endif

        /* With 1, and BETZ_LEARN, only the input scaling adapts: it is tracked, and main.c takes no targets. */
        #ifndef BETZ_INPUTS_ONLY
        #define BETZ_INPUTS_ONLY {{Flag(adaptation == Adaptation.Inputs)}}
        #endif

        /* Whether, with BETZ_LEARN, the scaling starts out following each channel's mean and variance. */
        #ifndef BETZ_TRACK
        #define BETZ_TRACK {{(Adaptation.Targets.TracksInputsOf(model) ? "1" : "BETZ_INPUTS_ONLY")}}
        #endif

        /* The mode in which the guard against a faulty signal starts. */
        #ifndef BETZ_GUARD
        #define BETZ_GUARD BETZ_GUARD_LEARNING
        #endif

        #define BETZ_CHANNELS {{model.Channels}}
        #define BETZ_OUTPUTS {{model.Outputs}}

        /* The count that stands for a missing value. */
        #define BETZ_MISSING INT16_MIN

        /* An output or a target q stands for q / BETZ_TARGET_ONE * spread + mean in the target's units. */
        #define BETZ_TARGET_ONE {{1 << IntegerDecoder.TargetBits}}
        #define BETZ_TARGET_SPREADS {{PerOutput(o => CText.Literal(model.TargetScaler.LineOf(o).Gain))}}
        #define BETZ_TARGET_MEANS {{PerOutput(o => CText.Literal(model.TargetScaler.LineOf(o).Offset))}}
        #define BETZ_TARGET_NAMES {{PerOutput(o => CText.Literal(model.OutputNames[o]))}}

        #ifdef __cplusplus
        extern "C" {
        #endif

        /* Forgets recent inputs, as at the start of a recording, and keeps what was learned. */
        void betz_reset(void);

        /* Decodes one bin: BETZ_CHANNELS counts in, BETZ_OUTPUTS outputs out. */
        void betz_predict(const int16_t *counts, int16_t *outputs);

        #if BETZ_LEARN
        /* Learns from the BETZ_OUTPUTS targets of the bin that was predicted last. Skip it when they are unknown. */
        void betz_learn(const int16_t *targets);

        /* Whether the input scaling is being tracked. It starts as BETZ_TRACK, and may be changed between bins. */
        extern int betz_tracking;
        #endif

        /* While the signal is faulty: nothing adapts; the outputs are also held at zero; or neither, and nothing is watched. */
        enum betz_guard_mode { BETZ_GUARD_LEARNING, BETZ_GUARD_HOLD, BETZ_GUARD_OFF };

        /* Nearly all channels are zero or missing; nearly all repeat themselves; they are far outside their range together. */
        enum betz_fault { BETZ_FAULT_NONE, BETZ_FAULT_SILENT, BETZ_FAULT_STUCK, BETZ_FAULT_BURST };

        /* The mode starts as BETZ_GUARD, and may be changed between bins. */
        void betz_guard_set_mode(enum betz_guard_mode mode);

        /* The fault as of the last bin. It ends after a second of sound signal. */
        enum betz_fault betz_guard_fault(void);

        /* Whether the last outputs were held: they are then the nearest to zero in the targets' units. */
        int betz_guard_holds(void);

        /* Channels, counted from 0, that have long been silent, stuck or missing. With BETZ_LEARN they are left out. */
        int betz_guard_dead_count(void);
        int betz_guard_is_dead(int channel);

        /* Takes the signal's present level as usual, which ends a burst. */
        void betz_guard_accept(void);

        #ifdef __cplusplus
        }
        #endif

        #endif

        """;

    private string ModelHeader()
    {
        var sizes = decoder.Layout.Sizes.Where(size => size.Name is not ("CHANNELS" or "OUTPUTS"))
            .Select(size => $"#define BETZ_{size.Name} {(size.Value < 0 ? $"({size.Value})" : size.Value)}")
            .Concat(guard.Constants.Select(constant => $"#define BETZ_GUARD_{constant.Name} {constant.Value}"));
        return $"""
            /* The sizes and arrays that {decoder.SourceName} works on. A program needs only betz.h. */
            #ifndef BETZ_MODEL_H
            #define BETZ_MODEL_H

            #include "betz.h"

            {string.Join('\n', sizes)}

            /* What only learning changes stays in flash when there is none. */
            #if BETZ_LEARN
            #define BETZ_LEARNED
            #else
            #define BETZ_LEARNED const
            #endif

            {Arrays(array => $"extern {array.Declaration};")}

            #endif

            """;
    }

    private string Readme() => $"""
        # {Subject}

        C99 with no heap, floating point or library call, apart from `main.c`, which runs it on a host:

            cc -O2 *.c -o decoder
            ./decoder < counts.csv

        Each line is one bin of comma-separated counts, with no header or time, and is answered by the outputs in the targets'
        units. With learning, a line may carry its targets after the counts. On a device, leave out `main.c` and call what
        `betz.h` declares.

        Learning is {(Learns ? "on" : "off")} unless you compile every file with `-DBETZ_LEARN={Flag(!Learns)}`.

        A guard watches the signal, and while it is silent, stuck or in a burst, nothing adapts. With `./decoder --guard hold` the
        outputs are then zero too, and `--guard off` turns it off.

        | Build | RAM, bytes | Flash, bytes | Multiply-accumulates per step | Accumulates per step |
        |---|--:|--:|--:|--:|
        | `BETZ_LEARN=0` | {Frozen.RamBytes} | {Frozen.FlashBytes} | {Frozen.Macs} | {Frozen.Acs} |
        | `BETZ_LEARN=1` | {Learning.RamBytes} | {Learning.FlashBytes} | {Learning.Macs} | {Learning.Acs} |

        Memory is that of the arrays, the guard's included; code and stack come on top. Operations are those on synapses, and
        depend on activity. These are means over {DeviceCost.Bins} bins of Poisson counts at the channels' mean rates,
        with a target at every bin when learning.

        """;
}
