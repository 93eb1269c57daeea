namespace Mpi.Storage;

/// <summary>
/// The state of one pipeline stage for one stream of journal entries, with the two pure functions of the decider
/// pattern.
/// </summary>
/// <remarks>
/// The services and the offline CLI commands both call these functions, so each rule is implemented once.
/// </remarks>
internal interface IDecider<out TSelf, in TInput, TEvent>
    where TInput : IStageEvent
    where TEvent : IStageEvent
{
    /// <summary>Calculates this stage's event for an event from the previous stage.</summary>
    TEvent Decide(TInput input, BlobStore blobs);

    /// <summary>Returns the state after an event.</summary>
    TSelf Evolve(TEvent outcome);
}
