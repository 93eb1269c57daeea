namespace Mpi.Storage;

/// <summary>A stage's state for one run of journal entries, with its two pure functions.</summary>
/// <remarks>The services and the commands that need no server both go through these, so every rule exists once.</remarks>
internal interface IDecider<out TSelf, in TInput, TEvent>
    where TInput : IStageEvent
    where TEvent : IStageEvent
{
    TEvent Decide(TInput input, BlobStore blobs);

    TSelf Evolve(TEvent outcome);
}
