namespace Mpi.Storage;

/// <summary>
/// The state of one pipeline stage for one stream of journal entries, with the pure functions of the decider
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

    /// <summary>
    /// Gives this stage's event for an entry that an <see cref="Abandonment"/> covers, without the calculation that may have
    /// failed. The results stay as they were, until the abandonment's own entry recalculates them.
    /// </summary>
    TEvent PassOver(TInput input, Abandonment abandonment, BlobStore blobs);

    /// <summary>Returns the state after an event.</summary>
    TSelf Evolve(TEvent outcome);
}

internal static class DeciderExtensions
{
    /// <param name="abandonment">The abandonment that covers the input's entry, or null if none does.</param>
    public static TEvent DecideOrPassOver<TState, TInput, TEvent>(
        this IDecider<TState, TInput, TEvent> state,
        TInput input,
        Abandonment? abandonment,
        BlobStore blobs
    )
        where TInput : IStageEvent
        where TEvent : IStageEvent =>
        abandonment is null ? state.Decide(input, blobs) : state.PassOver(input, abandonment, blobs);
}
