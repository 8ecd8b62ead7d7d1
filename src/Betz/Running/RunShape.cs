using Betz.Models;
using Betz.Settings;
using Betz.Signals;

namespace Betz.Running;

/// <summary>What a policy comes to for one model.</summary>
internal static class RunShape
{
    private const long MostWaitingValues = 50_000_000;

    public static FrontEnd FrontEndOf(this RunPolicy policy, Model model)
    {
        var channels = policy.Raw
            ? FrontEnd.OfRig(model.Selection, model.Channels)
            : FrontEnd.Direct(model.Channels, policy.Surplus);
        if (policy.Bin <= TimeSpan.Zero)
        {
            throw new InvalidInputException("`Bin` must be a positive time, such as 16ms.");
        }

        var sampleSeconds = policy.Bin?.TotalSeconds ?? model.BinSeconds;
        var areModelsBins = !policy.Raw && !Duration.Differ(sampleSeconds, model.BinSeconds);
        return areModelsBins ? channels : channels.Joining(sampleSeconds, model.BinSeconds, model.Selection);
    }

    /// <summary>How many bins may follow one before its label comes.</summary>
    public static int DelayBinsOf(this RunPolicy policy, Model model, FrontEnd frontEnd)
    {
        // The slack keeps 1.28 s from being a hair over twenty bins of 64 ms.
        var bins = Math.Ceiling((policy.LabelDelay.TotalSeconds / model.BinSeconds) - 1e-6);
        var valuesPerBin = model.Channels + ((frontEnd.Stride + 5L) * (model.Outputs + 3));
        var most = MostWaitingValues / valuesPerBin;
        return policy.LabelDelay >= TimeSpan.Zero && bins <= most ? (int)bins : throw new InvalidInputException(
            $"`LabelDelay` must be from 0 to {Duration.Format(Math.Floor(most * model.BinSeconds))} for this model.");
    }
}
