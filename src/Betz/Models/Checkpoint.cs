using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Betz.Decoders.Graph;
using Betz.Signals;
using Betz.State;
using Betz.Storage;

namespace Betz.Models;

/// <summary>The <c>.betz</c> file. docs/checkpoints.md states the format, and what may never change in it.</summary>
internal static class Checkpoint
{
    /// <summary>A model with no stage beyond those of version 1 is still written as that.</summary>
    public const int Version = 2;

    private const string FormatName = "betz";
    private const string SettingPrefix = "setting.";
    private const string SelectionPrefix = "selection.";
    private const string OutputPrefix = "output.";
    private const string StagePrefix = "output_stage.";
    private const string AlignerKey = "aligner_axes";
    private const string StabiliserKey = "stabiliser_factors";
    private const string GraphKey = "graph";
    private const int ChecksumDigits = 2 * SHA256.HashSizeInBytes;

    private static ReadOnlySpan<byte> ChecksumKey => "\"checksum\":\""u8;

    /// <summary>Returns the bytes. Given back as <paramref name="spare"/>, they save the next write from allocating.</summary>
    public static byte[] Write(Model model, string path, byte[]? spare = null)
    {
        var file = Serialise(model, spare);
        AtomicFile.Write(path, stream => stream.Write(file));
        return file;
    }

    public static byte[] Serialise(Model model, byte[]? spare = null)
    {
        if (!model.IsSound)
        {
            throw new InvalidInputException("The model has diverged and was not saved. Lower its learning rate.");
        }

        var file = Safetensors.Serialise(Metadata(model), model.Tensors, spare);
        Seal(file);
        return file;
    }

    /// <summary>Writes and returns the checksum: SHA-256 of the whole file, with its own digits set to '0'.</summary>
    public static string Seal(byte[] file)
    {
        var at = file.AsSpan().IndexOf(ChecksumKey) + ChecksumKey.Length;
        if (at < ChecksumKey.Length || at + ChecksumDigits > file.Length)
        {
            throw new InvalidDataException("it has no checksum");
        }

        var digits = file.AsSpan(at, ChecksumDigits);
        digits.Fill((byte)'0');
        var checksum = Convert.ToHexStringLower(SHA256.HashData(file));
        Encoding.ASCII.GetBytes(checksum, digits);
        return checksum;
    }

    public static Model Read(string path)
    {
        using var stream = InputFile.Open(path);
        Span<byte> start = stackalloc byte[Safetensors.LengthBytes + 1];
        if (!Safetensors.Recognises(start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)])
            || stream.Length > Array.MaxLength)
        {
            throw NotAModel(path);
        }

        var file = new byte[stream.Length];
        stream.Position = 0;
        stream.ReadExactly(file);
        try
        {
            return Parse(file, path);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidInputException(
                $"The model '{path}' is damaged: {error.Message}. Copy it again from its source, or train a new one.", error);
        }
    }

    /// <summary>Opens the bytes of a checkpoint, which errors call by the given path.</summary>
    public static Model Parse(byte[] file, string path)
    {
        var (metadata, tensors) = Safetensors.Parse(file);
        if (metadata.GetValueOrDefault("format") != FormatName)
        {
            throw NotAModel(path);
        }

        if (Number<int>(metadata, "format_version") is > Version and var version)
        {
            throw new InvalidInputException(
                $"The model '{path}' has format version {version}, newer than this Betz reads ({Version}). Update Betz.");
        }

        if (Seal(file) != Text(metadata, "checksum"))
        {
            throw new InvalidDataException("its checksum does not match its content");
        }

        var model = Build(metadata, file.Length, path);
        Fill(model, tensors);
        return model;
    }

    private static Model Build(IReadOnlyDictionary<string, string> metadata, long fileBytes, string path)
    {
        var (channels, outputs) = (Number<int>(metadata, "channels"), Number<int>(metadata, "outputs"));
        var (binSeconds, seed) = (Number<double>(metadata, "bin_seconds"), Number<long>(metadata, "seed"));
        try
        {
            var name = Text(metadata, "decoder");
            var kind = name == ImportedModel.Name
                ? ImportedModel.KindOf(GraphOutline.Read(Text(metadata, GraphKey)))
                : IntegerModel.Find(name) ?? Catalogue.Find(name);
            var spec = new ModelSpec(kind, kind.Configure(StoredSettings(kind, metadata)), channels, outputs, binSeconds, seed);

            // Padding and working space multiply what is stored by far less than this, so a header cannot ask for a huge network.
            var model = new Model(spec, Math.Min((64 * fileBytes) + (16 << 20), DecoderState.MostBytes));
            model.Selection = Section(metadata, SelectionPrefix);
            model.Output = OutputStage.Stored(Section(metadata, StagePrefix));
            if (metadata.ContainsKey(AlignerKey))
            {
                var axes = Math.Clamp(Number<int>(metadata, AlignerKey), 1, Aligner.MostAxes);
                model.InputScaler.Aligner = new Aligner(channels, axes);
            }

            if (metadata.ContainsKey(StabiliserKey))
            {
                var factors = Math.Clamp(Number<int>(metadata, StabiliserKey), 1, Stabiliser.MostFactors);
                model.InputScaler.Stabiliser = new Stabiliser(channels, factors, binSeconds);
            }

            model.OutputNames = [.. Enumerable.Range(1, outputs).Select(n => Text(metadata, $"{OutputPrefix}{n}"))];
            return model;
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(
                $"The model '{path}' cannot be built by this Betz; if a newer one wrote it, update. {error.Message}", error);
        }
    }

    private static Dictionary<string, string> StoredSettings(DecoderKind kind, IReadOnlyDictionary<string, string> metadata)
    {
        var settings = Section(metadata, SettingPrefix);
        foreach (var setting in kind.Schema.Settings.Where(setting => setting.Formerly is not null))
        {
            settings.TryAdd(setting.Key, setting.Formerly!);
        }

        return settings;
    }

    private static void Fill(Model model, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        foreach (var (name, buffer) in model.Tensors)
        {
            if (!tensors.TryGetValue(name, out var tensor) || tensor.Type != buffer.Type.Name
                || !tensor.Shape.SequenceEqual(buffer.Shape) || tensor.Bytes.Length != buffer.ByteLength)
            {
                throw new InvalidDataException($"the tensor '{name}' is missing or does not fit the settings");
            }

            buffer.CopyFrom(tensor.Bytes.Span);
        }

        if (tensors.Count != model.Tensors.Count() || !model.IsSound)
        {
            throw new InvalidDataException("it holds values that no model can have");
        }
    }

    private static IEnumerable<KeyValuePair<string, string>> Metadata(Model model) =>
    [
        new("checksum", new string('0', ChecksumDigits)),
        new("format", FormatName),
        new("format_version", (Additions(model).Any() ? Version : 1).ToString(CultureInfo.InvariantCulture)),
        new("decoder", model.DecoderName),
        new("channels", model.Channels.ToString(CultureInfo.InvariantCulture)),
        new("outputs", model.Outputs.ToString(CultureInfo.InvariantCulture)),
        new("bin_seconds", model.BinSeconds.ToString(CultureInfo.InvariantCulture)),
        new("seed", model.Spec.Seed.ToString(CultureInfo.InvariantCulture)),
        .. Outline(model),
        .. Prefixed(SettingPrefix, model.Settings.Where(pair => Formerly(model, pair.Key) is null)),
        .. Prefixed(SelectionPrefix, model.Selection),
        .. Additions(model),
        .. model.OutputNames.Select((name, index) => KeyValuePair.Create($"{OutputPrefix}{index + 1}", name)),
    ];

    /// <summary>What version 1 has no place for.</summary>
    private static IEnumerable<KeyValuePair<string, string>> Additions(Model model)
    {
        var settings = model.Settings.Where(pair => Formerly(model, pair.Key) is { } former && former != pair.Value);
        return
        [
            .. Prefixed(SettingPrefix, settings),
            .. Prefixed(StagePrefix, model.Output.Changes()),
            .. Size(AlignerKey, model.InputScaler.Aligner?.Dimensions),
            .. Size(StabiliserKey, model.InputScaler.Stabiliser?.Factors),
        ];

        static KeyValuePair<string, string>[] Size(string key, int? size) => size is null ? [] : [new(key, $"{size}")];
    }

    private static string? Formerly(Model model, string key) => model.Spec.Kind.Schema.Find(key)?.Formerly;

    private static IEnumerable<KeyValuePair<string, string>> Prefixed(
        string prefix, IEnumerable<KeyValuePair<string, string>> pairs) =>
        pairs.Select(pair => KeyValuePair.Create(prefix + pair.Key, pair.Value));

    private static KeyValuePair<string, string>[] Outline(Model model) =>
        model.Spec.Options is GraphOptions imported ? [new(GraphKey, GraphOutline.Write(imported.Graph))] : [];

    private static Dictionary<string, string> Section(IReadOnlyDictionary<string, string> metadata, string prefix) => metadata
        .Where(pair => pair.Key.StartsWith(prefix, StringComparison.Ordinal))
        .ToDictionary(pair => pair.Key[prefix.Length..], pair => pair.Value);

    private static string Text(IReadOnlyDictionary<string, string> metadata, string key) =>
        metadata.GetValueOrDefault(key) ?? throw new InvalidDataException($"its header lacks '{key}'");

    private static T Number<T>(IReadOnlyDictionary<string, string> metadata, string key)
        where T : IParsable<T> => T.TryParse(Text(metadata, key), CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidDataException($"its '{key}' is not a number");

    private static InvalidInputException NotAModel(string path) =>
        new($"'{path}' is not a Betz model. Give a file that 'betz train -o' wrote; the model comes before the recording.");
}
