namespace Mpi.Storage;

/// <summary>A stage's state for one run of journal entries, with its two pure functions.</summary>
/// <remarks>The services and the commands that need no server both go through these, so every rule exists once.</remarks>
internal interface ILane<out TSelf, in TInput, TEvent>
    where TInput : IOutcome
    where TEvent : IOutcome
{
    TEvent Decide(TInput input, Blobs blobs);

    TSelf After(TEvent outcome);
}
