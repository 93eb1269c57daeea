namespace Mpi.Contracts;

/// <summary>How a manager reaches the platform and is reached. It changes no figure, so it is not in the journal.</summary>
/// <remarks>What is null stays as it is.</remarks>
internal sealed record Contact(
    ImmutableList<string>? PublicKeys = null,
    ImmutableList<string>? Emails = null,
    string? ZipPassword = null
);

internal sealed record RegisterManager(string Code, ManagerRegistered Manager, Contact Contact, string By)
    : IRequest<Recorded>;

internal sealed record ChangeContact(string Manager, Contact Contact, string By) : IRequest<Done>;

internal sealed record ListManagers : IRequest<ManagerList>;

internal sealed record ManagerList(ImmutableList<ManagerDetails> Managers);

/// <param name="Keys">The fingerprints of its SSH keys.</param>
internal sealed record ManagerDetails(
    ManagerRegister Register,
    ImmutableList<string> Keys,
    ImmutableList<string> Emails,
    bool HasZipPassword
);

/// <summary>Makes a day a holiday or a working day, whatever the calendar library says.</summary>
internal sealed record OverrideHoliday(DateOnly Day, bool Holiday, string By, string Reason) : IRequest<Done>;

/// <param name="Quarter">Null for the quarter that ended last.</param>
internal sealed record ReadCollection(Quarter? Quarter = null) : IRequest<QuarterCollection>;

internal enum Delivered
{
    Accepted,
    Checking,
    Refused,
    Missing,
    NotTakenOn,
}

internal sealed record QuarterCollection(Deadline Deadline, ImmutableList<ManagerDelivery> Managers);

internal sealed record ManagerDelivery(
    string Manager,
    Delivered Status,
    bool Late,
    long? Submission = null,
    DateTimeOffset? At = null
);
