using System.Numerics.Tensors;

namespace Betz.Health;

/// <summary>Compares the labels with what the model in use predicts, and with what is usual for the two.</summary>
internal sealed class LabelGauge(int outputs, double binSeconds)
{
    /// <summary>Labels are suspect this far along the way from the usual discord to that of unrelated ones.</summary>
    private const float ShareOfGap = 0.6f;

    /// <summary>Faint predictions disagree with any label, and real signals do fade for some seconds.</summary>
    private const float ShareOfGapIfFaint = 0.8f;

    /// <summary>
    /// They are also suspect once their power, against the predictions', is this many times more or less than usual.
    /// </summary>
    private const float PowerFactor = 2.8f;

    /// <summary>Until a session has shown its own, the usual discord is that of a poor start on a new day.</summary>
    private const float FirstDiscord = 0.6f;

    /// <summary>Labels stand still while their variance is under this share of the training targets'.</summary>
    private const float StillVariance = 0.02f;

    private const int LongStand = 5;

    private readonly float[] centre = new float[outputs];
    private readonly float centreShare = RestGauge.ShareOf(1, binSeconds), usualShare = RestGauge.ShareOf(60, binSeconds);
    private readonly int binsToStandStill = ChannelLife.BinsIn(8, binSeconds);
    private Agreement brief, longer;
    private SizeGauge size = new(binSeconds, expectsTraining: true);
    private float usualDiscord, usualLogRatio, variance, ofPredictions;
    private int calmBins, stillBins, restlessBins;

    /// <summary>0 while the labels are as usual, and from 1 while they are suspect.</summary>
    public float Suspicion => Math.Max(Math.Max(ofPredictions, size.Suspicion), OfRest);

    /// <summary>Whether they oppose the predictions or dwarf them, which no change in the neurons would cause.</summary>
    public bool AreContrary => longer.Discord > 1.4f || longer.PowerRatio > 16;

    /// <summary>Whether they have not moved for long.</summary>
    public bool StandStill => stillBins >= binsToStandStill;

    /// <summary>Whether that has lasted so long that a rest would have shown in the inputs.</summary>
    public bool HaveLongStood => stillBins == LongStand * binsToStandStill;

    /// <summary>Whether they move, and the model follows them.</summary>
    public bool AreFollowed => stillBins == 0 && variance > 10 * StillVariance && brief.Discord < usualDiscord + 0.1f;

    /// <summary>Labels that go on moving while the neurons rest are suspect, however well a learner echoes them.</summary>
    private float OfRest => restlessBins == 0 ? 0 : 0.5f + (0.5f * restlessBins / binsToStandStill);

    /// <summary>Forgets the last seconds, and keeps what is usual.</summary>
    public void ForgetRecent()
    {
        brief = new Agreement(RestGauge.ShareOf(4, binSeconds));
        longer = new Agreement(RestGauge.ShareOf(12, binSeconds));
        size.ForgetRecent();
        restlessBins = 0;
        ofPredictions = 0;
    }

    /// <summary>Forgets how well the labels are usually predicted, for another model.</summary>
    public void Restart()
    {
        ForgetRecent();
        usualDiscord = FirstDiscord;
        calmBins = 0;
    }

    /// <summary>Takes the size of the next labels as usual, whatever it is.</summary>
    public void AcceptSize() => size = new SizeGauge(binSeconds, expectsTraining: false);

    public void Observe(ReadOnlySpan<float> label, ReadOnlySpan<float> prediction, RestGauge neurons, bool isTrusted)
    {
        var stray = MathF.Pow(TensorPrimitives.Distance(label, centre), 2) / outputs;
        TensorPrimitives.Lerp(centre, label, centreShare, centre);
        variance = float.Lerp(variance, Math.Min(stray, 1), centreShare);
        stillBins = variance < StillVariance ? Math.Min(stillBins + 1, LongStand * binsToStandStill) : 0;

        restlessBins = neurons.Rests && stillBins == 0 ? Math.Min(restlessBins + 1, binsToStandStill) : 0;
        if (variance > StillVariance / 8)
        {
            size.Observe(TensorPrimitives.SumOfSquares(label) / outputs, neurons.Vigour, isTrusted && size.Suspicion < 0.75f);
        }

        // A pause says little of agreement, and a rest nothing.
        if (stillBins == 0)
        {
            Compare(label, prediction, isTrusted);
        }
    }

    private void Compare(ReadOnlySpan<float> label, ReadOnlySpan<float> prediction, bool isTrusted)
    {
        brief.Observe(label, prediction);
        longer.Observe(label, prediction);
        var logRatio = MathF.Log(longer.PowerRatio);
        var gap = (longer.PowerRatio > 2 ? ShareOfGapIfFaint : ShareOfGap) * Math.Max(0.5f, 1 - usualDiscord);
        var ofDiscord = brief.Experience < 1 ? 0 : (brief.Discord - usualDiscord) / gap;
        var ofPower = calmBins * usualShare < 1 ? 0 : Math.Abs(logRatio - usualLogRatio) / MathF.Log(PowerFactor);
        ofPredictions = Math.Max(Math.Max(ofDiscord, ofPower), longer.Experience > 0.2f && AreContrary ? 1 : 0);
        if (isTrusted && Suspicion < 1)
        {
            calmBins = Math.Min(calmBins + 1, 1 << 24);
            usualDiscord = float.Lerp(usualDiscord, brief.Discord, Math.Max(usualShare, 1 / (calmBins + (0.1f / usualShare))));
            usualLogRatio = float.Lerp(usualLogRatio, logRatio, calmBins * usualShare < 1 ? 1 : usualShare);
        }
    }
}
