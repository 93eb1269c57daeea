namespace Mpi.Contracts;

/// <summary>Asks ingestion to record a query, a reply, a closure or a reminder, and to email the other side.</summary>
/// <param name="Command">
/// Its payload is a <see cref="Correspondence"/>. For a reply or a closure, its manager is null if staff sent it.
/// </param>
/// <param name="Portal">The portal's address, for the link in the email. Null leaves the link out.</param>
internal sealed record SendCorrespondence(JournalCommand Command, string? Portal = null) : IRequest<Recorded>;

/// <summary>Asks ingestion for the email that <see cref="SendCorrespondence"/> would send. It records nothing.</summary>
internal sealed record PreviewCorrespondence(JournalCommand Command, string? Portal = null) : IRequest<EmailPreview>;

internal sealed record EmailPreview(ImmutableList<string> To, string Subject, string Body, EmailStatus Status);
