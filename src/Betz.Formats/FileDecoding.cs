using Betz.Evaluation;
using Betz.Formats.Choosing;
using Betz.Models;
using Betz.Running;

namespace Betz.Formats;

/// <summary>Runs a model over a file, block by block, and gives each prediction the time of the movement it is for.</summary>
internal sealed record FileDecoding(Model Model, string Path, DataSelection Given, RunPolicy Policy)
{
    public Runner Runner { get; } = new(Model, Policy with { Raw = false, Bin = null, Watches = false, FallsBack = false });

    /// <summary>Is shown the first block, before it is held against the model.</summary>
    public Action<RecordingBlock>? Opened { get; init; }

    /// <summary>Returns the number of bins.</summary>
    public long Run(Action<double, ReadOnlySpan<float>> predicted)
    {
        var labelled = Policy.Adaptation.NeedsTargets();
        var targets = labelled ? TargetUse.Required : TargetUse.Ignored;
        var remembered = DataSelection.FromSettings(Model.Selection);
        var blocks = new RecordingBlocks(Path, Given, remembered, targets) { LookAhead = Model.LatencyBins };
        var isOpen = false;
        var bins = 0L;
        blocks.Read(Model.Channels, Decode);
        Runner.Settle();
        return bins;

        void Decode(RecordingBlock block)
        {
            var loaded = block.Loaded;
            if (!isOpen)
            {
                Opened?.Invoke(block);
                Model.RequireFit(loaded.Recording, needsTargets: labelled);
                isOpen = true;
            }

            var playback = new Playback(loaded.Recording, block.Part)
            {
                HearsOutputStage = true,
                Listener = (bin, prediction) => predicted(loaded.TargetTime(bin, binInFile: bins++), prediction),
            };
            playback.RunBlock(Runner, block.Continues);
        }
    }
}
