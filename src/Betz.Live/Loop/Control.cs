namespace Betz.Live.Loop;

/// <summary>What an operator can ask of the loop. docs/live.md says what each does; messages and routes use the names.</summary>
internal enum Control
{
    Freeze,
    Resume,
    Checkpoint,
    Rollback,
    Reset,
    Reload,
    Output,
    Mask,
    Unmask,
    Recalibrate,
    Accept,
    Guard,
}
