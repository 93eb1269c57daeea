namespace Mpi.Contracts;

/// <summary>A message that one service answers, with an <see cref="Answer{T}"/>.</summary>
internal interface IRequest<TAnswer> where TAnswer : class;

/// <summary>The answer to a request that has nothing else to say.</summary>
internal sealed record Done(int Count = 0);

internal sealed record RecordInput(Proposal Proposal) : IRequest<Recorded>;

/// <param name="Entries">Usually one. A decision that concerns every manager is entered for each.</param>
internal sealed record Recorded(ImmutableList<JournalEntry> Entries);

/// <param name="Content">The hash under which the portal has stored the file.</param>
/// <param name="VouchedHash">What the sender's <c>.sha256</c> file says.</param>
internal sealed record AcceptUpload(string Manager, string Name, string Content, string By, string? VouchedHash = null) : IRequest<Recorded>;

internal sealed record ReadHead : IRequest<JournalHead>;

internal sealed record JournalHead(long Number, string Hash);

/// <param name="Head">The journal's last entry when approval was asked for. All entries up to it must have been taken in.</param>
internal sealed record ApproveDraft(string Draft, string By, long Head, bool AllowMissing = false) : IRequest<Release>;
