namespace Mpi.Contracts;

/// <summary>A message that one service answers, with an <see cref="Result{T}"/>.</summary>
internal interface IRequest<TAnswer>
    where TAnswer : class;

/// <summary>The answer to a request that has nothing else to say.</summary>
internal sealed record Done(int Count = 0);

internal sealed record RecordInput(JournalCommand Proposal) : IRequest<Recorded>;

/// <param name="Entries">Usually one. A decision that concerns every manager is entered for each.</param>
internal sealed record Recorded(ImmutableList<JournalEntry> Entries);

/// <param name="Content">The hash under which the portal has stored the file.</param>
/// <param name="VouchedHash">What the sender's <c>.sha256</c> file says.</param>
internal sealed record AcceptUpload(string Manager, string Name, string Content, string By, string? VouchedHash = null)
    : IRequest<Recorded>;

/// <param name="File">As the portal has stored it.</param>
/// <param name="Unit">What a benchmark's bare returns mean.</param>
internal sealed record FileReference(
    ReferenceKind Kind,
    Document File,
    string By,
    string? Reason = null,
    ReturnUnit? Unit = null
) : IRequest<Recorded>
{
    /// <summary>Whether benchmarks are given as levels instead of returns.</summary>
    public bool? Levels { get; init; }

    /// <summary>The instruments whose price of 0 is a write-off.</summary>
    public ImmutableList<string>? WriteOffs { get; init; }

    public DayMonthOrder? DateOrder { get; init; }
}

internal sealed record ReadHead : IRequest<JournalHead>;

internal sealed record JournalHead(long Number, string Hash);

/// <param name="Head">The journal's last entry when approval was asked for. All entries up to it must have been taken in.</param>
/// <param name="Releases">How many the portal knows of. A service that knows of fewer would publish one of them afresh.</param>
internal sealed record ApproveDraft(string Draft, string By, long Head, int Releases, bool AllowMissing = false)
    : IRequest<Release>;

/// <summary>Offers publication the portal's copies of the releases, in case it has lost its own.</summary>
internal sealed record RestoreReleases(ImmutableList<Release> Releases) : IRequest<PendingRestorations>;

/// <param name="Count">Lost releases that cannot be taken back until the journal has been taken in up to their cut.</param>
internal sealed record PendingRestorations(int Count);
