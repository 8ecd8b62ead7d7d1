using Betz.Formats.Variables;
using Betz.Settings;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>An NWB series as one variable: scaled, with time along its rows, and with its own clock.</summary>
internal sealed class NwbSeries(HdfFile file, HdfArrays plain, List<string> notes)
{
    /// <summary>With nothing to hold it against, a rate of this or less is a period: no decoder steps every 10 s.</summary>
    private const double SlowestRate = 0.1;

    /// <summary>With nothing to hold it against, an array this many times wider than long has time running across.</summary>
    private const int WidestShape = 10;

    private readonly Lazy<double?> sessionSeconds = file.Later(() => NwbDuration.Of(file.Root));

    /// <summary>Why a series' times cannot be had; null if they can.</summary>
    public static string? ClockFault(HdfNode series) => series["timestamps"] switch
    {
        { Obstacle: { } obstacle } => $"its timestamps cannot be read ({obstacle})",
        { Type.IsNumber: true } => null,
        not null => "its timestamps are not numbers",
        null when series["starting_time"] is { Obstacle: { } obstacle } => $"its starting_time cannot be read ({obstacle})",
        null => series["starting_time"]?.Number("rate") switch
        {
            null => "it has no timestamps and no rate",
            > 0 and < double.PositiveInfinity => null,
            var rate => $"its rate is {rate:G6} Hz",
        },
    };

    /// <summary>Null if the group is no series of numbers.</summary>
    public NumericVariable? Describe(string name, HdfNode series, HdfNode data)
    {
        var isTimed = series["timestamps"] is not null || series["starting_time"] is { Count: 1 };
        if (!isTimed || plain.Describe(name, data) is not NumericVariable stored)
        {
            return null;
        }

        if (ClockFault(series) is { } fault)
        {
            return Untimed(stored, fault);
        }

        var upright = IsTransposed(series, data.Shape) ? Transposed(stored, isCertain: series["timestamps"] is not null) : stored;
        return Scaled(upright, series, data) with
        {
            Clock = ClockOf(name, series, upright.Shape[0]),

            // FALCON's choice of the bins to score is no behaviour.
            IsDetail = Conventions.Word(stored) == "evalmask",
        };
    }

    /// <summary>Warns of what would have been a likely choice, so that no other is taken in its place unnoticed.</summary>
    public void WarnIfLikely(string name, string fault)
    {
        var series = new NumericVariable(name, "series", [], new());
        var words = name.Split('/').TakeLast(2).Select(part => Conventions.Word(series with { Name = part }));
        var isNamedAsData = words.Any(word => Conventions.TargetRank(word) + Conventions.InputRank(word) > 0);
        if (isNamedAsData || Conventions.IsPosition(series) || Conventions.Word(series) == "behavior")
        {
            notes.Add(Remark.Warning($"'{name}' cannot be used: {fault}."));
        }
    }

    private NumericVariable Untimed(NumericVariable stored, string fault)
    {
        // NWB allows a rate of zero for a single sample.
        if (stored.Shape[0] > 1)
        {
            WarnIfLikely(stored.Name, fault);
        }

        var refusal = new Lazy<NumericArray>(() => throw new InvalidInputException(
            $"'{stored.Name}' in '{file.Path}' cannot be used: {fault}. Mend that, or choose another series."));
        var clock = new NumericVariable($"{stored.Name}/timestamps", "unreadable", [stored.Shape[0]], refusal);
        return stored with { Type = "series without a clock", Values = refusal, Clock = clock, IsDetail = true };
    }

    private bool IsTransposed(HdfNode series, int[] shape)
    {
        if (shape is not [> 0 and var rows, var columns] || rows == columns)
        {
            return false;
        }

        if (series["timestamps"] is { } stamps)
        {
            return stamps.Count == columns;
        }

        if (rows > columns || (series["channel_conversion"] ?? series["electrodes"])?.Count == columns)
        {
            return false;
        }

        return !FillsSession(rows) && (FillsSession(columns) || columns >= (long)WidestShape * rows);

        bool FillsSession(int samples) => samples / Rate(series) / sessionSeconds.Value is > 0.5 and < 2;

        static double Rate(HdfNode series) => series["starting_time"]!.Number("rate")!.Value;
    }

    private NumericVariable Transposed(NumericVariable stored, bool isCertain) => stored with
    {
        Shape = [stored.Shape[1], stored.Shape[0]],
        Values = new(() =>
        {
            var note = $"'{stored.Name}' is stored as {stored.ShapeText}, though NWB puts time first; it is read transposed.";
            notes.Add(isCertain ? note : Remark.Warning(note));

            // A single row is a vector, and so a column, already.
            var raw = stored.Values.Value;
            return stored.LongAxes.Length < 2 ? raw : new ComputedArray(raw.Columns, raw.Rows, (row, column) => raw[column, row]);
        }),
    };

    private NumericVariable Scaled(NumericVariable stored, HdfNode series, HdfNode data)
    {
        var (conversion, offset) = (data.Number("conversion") ?? 1, data.Number("offset") ?? 0);
        return stored with
        {
            Type = data.Text("unit") is { Length: > 0 } unit ? $"series in {unit}" : "series",
            Values = file.Later<NumericArray>(() =>
            {
                var (raw, gains) = (stored.Values.Value, series["channel_conversion"]?.ReadNumbers());
                if (gains is not null && gains.Count != raw.Columns)
                {
                    throw new InvalidInputException(
                        $"'{stored.Name}' has {raw.Columns} channels but {gains.Count} values of channel_conversion. " +
                        "Save one for each channel.");
                }

                return new ComputedArray(
                    raw.Rows, raw.Columns, (row, column) => (raw[row, column] * conversion * (gains?[column] ?? 1)) + offset);
            }),
        };
    }

    private NumericVariable ClockOf(string name, HdfNode series, int length)
    {
        if (series["timestamps"] is { } stamps)
        {
            return (NumericVariable)plain.Describe($"{name}/timestamps", stamps) with { IsInSeconds = true };
        }

        var ticks = file.Later<NumericArray>(() =>
        {
            var start = series["starting_time"]!;
            var (first, rate) = (start.ReadNumbers()[0], TrueRate(name, start.Number("rate")!.Value, length));
            return new ComputedArray(length, 1, (sample, _) => first + (sample / rate));
        });
        return new NumericVariable($"{name}/starting_time", "rate", [length], ticks) { IsInSeconds = true };
    }

    /// <summary>Some files have the period where the rate belongs. The reading nearer to the session's length wins.</summary>
    private double TrueRate(string name, double stated, int length)
    {
        var isPeriod = stated < 1 && (sessionSeconds.Value is { } session ? length > session : stated <= SlowestRate);
        if (isPeriod)
        {
            notes.Add(Remark.Warning(
                $"'{name}' states a rate of {stated:G6} Hz, by which it would last {length / stated:G6} s. " +
                $"That is taken for its period in seconds, so its rate is {1 / stated:G6} Hz."));
        }

        return isPeriod ? 1 / stated : stated;
    }
}
