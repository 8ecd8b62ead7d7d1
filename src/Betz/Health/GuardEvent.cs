using Betz.Settings;

namespace Betz.Health;

/// <summary>What the guard does or ends. Status and JSON use the names.</summary>
internal enum GuardNews
{
    SignalSilent,
    SignalStuck,
    SignalBurst,
    SignalBack,
    DeadChannels,
    FewDeadChannels,
    ChannelsBack,
    Rest,
    LabelsStill,
    RestOver,
    SuspectLabels,
    CandidateDropped,
    CandidateProved,
    CandidateAccepted,
    NoTuning,
    TuningBack,
    Diverged,
    KeepsDiverging,
}

/// <summary>One pause, refusal or return. It becomes words only when somebody asks, so that a step allocates nothing.</summary>
internal readonly record struct GuardEvent(GuardNews News, long Bin, int Count = 0)
{
    public string Name => Names<GuardNews>.Of(News);

    /// <summary>Whether it needs the operator. Rest is no fault, and every array has a few dead channels.</summary>
    public bool IsAlarm => Remedy.Length > 0 && News is not (GuardNews.Rest or GuardNews.FewDeadChannels);

    public string Cause => News switch
    {
        GuardNews.SignalSilent => "The array has fallen silent, so nothing adapts.",
        GuardNews.SignalStuck => "The same frame keeps coming, so nothing adapts.",
        GuardNews.SignalBurst => "The channels are far outside their range together, so nothing adapts.",
        GuardNews.SignalBack => "The signal is sound again.",
        GuardNews.DeadChannels or GuardNews.FewDeadChannels =>
            $"{(Count == 1 ? "One channel is" : $"{Count} channels are")} silent, stuck or missing.",
        GuardNews.ChannelsBack => "No channel is dead any more.",
        GuardNews.Rest => "The user seems to rest, so adaptation waits.",
        GuardNews.LabelsStill => "The labels stand still while the neurons are busy, so learning waits.",
        GuardNews.RestOver => "Movement is back, and adaptation goes on.",
        GuardNews.SuspectLabels =>
            "The labels contradict the model. It has gone back a few seconds, and only a candidate learns from them.",
        GuardNews.CandidateDropped => "The labels agree with the model again. The candidate is dropped, and learning goes on.",
        GuardNews.CandidateProved => "The candidate has proved itself, and is now in use.",
        GuardNews.CandidateAccepted => "The operator has accepted the candidate, which is now in use.",
        GuardNews.NoTuning => "The cursor and its goals find no tuning in the channels, so their axes are not followed.",
        GuardNews.TuningBack => "The channels' tuning is followed again.",
        GuardNews.Diverged => "The decoder diverged, and fell back to the last good weights.",
        _ => "The decoder diverged again, and fell back to the last good weights. It keeps doing so, and learning is now frozen.",
    };

    /// <summary>Empty for good news.</summary>
    public string Remedy => News switch
    {
        GuardNews.SignalSilent => "Check the headstage, its cable and the spike thresholds.",
        GuardNews.SignalStuck => "Check the amplifier and the program that sends the bins.",
        GuardNews.SignalBurst =>
            "Look for noise or a loose ground. If this is the new level, accept it; within five minutes it is taken as that.",
        GuardNews.DeadChannels or GuardNews.FewDeadChannels =>
            "While the model adapts they are left out. Check their wiring, or mask them.",
        GuardNews.Rest => "If they are moving, accept the weaker signal.",
        GuardNews.LabelsStill => "If the user is moving, check the task program.",
        GuardNews.SuspectLabels => "Check the labels' signs, axes, units and timing. If they are right, accept the candidate.",
        GuardNews.NoTuning => "Check that the user is steering, and the cursor's units and axes; or recalibrate.",
        GuardNews.Diverged or GuardNews.KeepsDiverging => "Check the labels' units and the learning rate.",
        _ => "",
    };

    public override string ToString() => $"At bin {Bin}: {Cause} {Remedy}".TrimEnd();
}
