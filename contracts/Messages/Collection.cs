namespace Mpi.Contracts;

/// <summary>
/// A manager's SSH keys, email addresses and ZIP password. They affect no figure, so they are not in the journal.
/// </summary>
/// <remarks>In an update, null properties are left unchanged.</remarks>
internal sealed record Contact(
    ImmutableList<string>? PublicKeys = null,
    ImmutableList<string>? Emails = null,
    string? ZipPassword = null
);

internal sealed record RegisterManager(string Code, ManagerRegistered Manager, Contact Contact, string By)
    : IRequest<Recorded>;

internal sealed record ChangeContact(string Manager, Contact Contact, string By) : IRequest<Done>;

/// <summary>Asks for one page of the managers, in order of code.</summary>
internal sealed record ListManagers(int Skip = 0, int? Take = null) : IRequest<ManagerList>;

internal sealed record ManagerList(ImmutableList<ManagerDetails> Managers);

/// <param name="Keys">The fingerprints of its SSH keys.</param>
internal sealed record ManagerDetails(
    ManagerRegister Register,
    ImmutableList<string> Keys,
    ImmutableList<string> Emails,
    bool HasZipPassword
);

/// <summary>Marks a day as a holiday or a working day, overriding the holiday calendar.</summary>
internal sealed record OverrideHoliday(DateOnly Day, bool Holiday, string By, string Reason) : IRequest<Done>;

/// <summary>Asks which managers have submitted for a quarter.</summary>
/// <param name="Quarter">Null for the quarter that ended last.</param>
internal sealed record ReadCollection(Quarter? Quarter = null) : IRequest<QuarterCollection>;

/// <summary>The status of a manager's submission for a quarter.</summary>
internal enum Delivered
{
    Accepted,
    Checking,
    Refused,
    Missing,
    NotTakenOn,
}

/// <summary>A quarter's deadline and each manager's submission status.</summary>
internal sealed record QuarterCollection(Deadline Deadline, ImmutableList<ManagerDelivery> Managers);

internal sealed record ManagerDelivery(
    string Manager,
    Delivered Status,
    bool Late,
    long? Submission = null,
    DateTimeOffset? At = null
);
