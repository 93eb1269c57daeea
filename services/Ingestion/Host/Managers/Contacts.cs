using Marten;

namespace Mpi.Ingestion.Host;

/// <summary>A manager's SSH keys, email addresses and ZIP password. These are not part of the journal.</summary>
/// <param name="Id">The manager's code.</param>
/// <param name="ZipPassword">Encrypted by <see cref="PasswordEncryption"/>.</param>
internal sealed record ManagerContact(
    string Id,
    ImmutableList<string> PublicKeys,
    ImmutableList<string> Emails,
    string? ZipPassword = null,
    string? ChangedBy = null
);

/// <summary>Reads and changes the managers' SSH keys, email addresses and ZIP passwords.</summary>
internal sealed class Contacts(IDocumentStore store, PasswordEncryption encryption, DropFolder drop) : IDisposable
{
    private const int MinPasswordLength = 8;

    private readonly SemaphoreSlim changeLock = new(1);

    public async Task<IReadOnlyList<ManagerContact>> AllAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return await session.Query<ManagerContact>().ToListAsync(cancellationToken);
    }

    public async Task<string?> ZipPasswordAsync(string manager, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return await session.LoadAsync<ManagerContact>(manager, cancellationToken) is { } contact
            ? ZipPasswordOf(contact)
            : null;
    }

    public string? ZipPasswordOf(ManagerContact contact) =>
        contact.ZipPassword is { } encrypted ? encryption.Decrypt(encrypted, contact.Id) : null;

    /// <summary>
    /// Checks a change, calls <paramref name="save"/> to store it, and then updates the keys that the SFTP server
    /// accepts.
    /// </summary>
    public async Task<Result<T>> ChangeAsync<T>(
        string manager,
        Contact change,
        string by,
        Func<ManagerContact, Task<Result<T>>> save,
        CancellationToken cancellationToken
    )
        where T : class
    {
        await changeLock.WaitAsync(cancellationToken);
        try
        {
            var all = await AllAsync(cancellationToken);
            if (CheckChange(change, all.Where(other => other.Id != manager)) is { } refusal)
                return refusal;

            var current = all.FirstOrDefault(contact => contact.Id == manager);
            var updated = new ManagerContact(
                Id: manager,
                PublicKeys: change.PublicKeys?.ConvertAll(AuthorizedKeys.Normalise) ?? current?.PublicKeys ?? [],
                Emails: change.Emails ?? current?.Emails ?? [],
                ZipPassword: change.ZipPassword is { } password
                    ? encryption.Encrypt(password, manager)
                    : current?.ZipPassword,
                ChangedBy: by
            );
            var result = await save(updated);
            await SyncSftpAccessAsync(cancellationToken);
            return result;
        }
        finally
        {
            changeLock.Release();
        }
    }

    /// <summary>
    /// Makes the SFTP folders and <c>authorized_keys</c> match the stored contacts, for example after a restore.
    /// </summary>
    public async Task SyncSftpAccessAsync(CancellationToken cancellationToken)
    {
        // The lock keeps one replica from writing older keys over another's newer ones.
        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(cancellationToken);
        await session.QueryAsync<int>(
            "select 1 from pg_advisory_xact_lock(hashtext('mpi keys'), 0)",
            cancellationToken
        );
        drop.SyncAccess(await session.Query<ManagerContact>().ToListAsync(cancellationToken));
    }

    public void Dispose() => changeLock.Dispose();

    private static Refusal? CheckChange(Contact change, IEnumerable<ManagerContact> others)
    {
        var keys = change.PublicKeys ?? [];
        var keyProblem = keys.Select(key => AuthorizedKeys.Check(key ?? ""))
            .FirstOrDefault(problem => problem is not null);
        if (keyProblem is not null)
            return keyProblem;

        var normalisedKeys = keys.Select(AuthorizedKeys.Normalise);
        if (others.FirstOrDefault(other => other.PublicKeys.Intersect(normalisedKeys).Any()) is { } owner)
            return $"That key is {owner.Id}'s. A sender is identified by its key, so give each manager its own.";

        foreach (var email in change.Emails ?? [])
        {
            if (!MailSettings.IsAddress(email))
                return $"\"{Names.Printable(email ?? "")}\" is not an email address. Write it as name@example.com.";
        }

        return change.ZipPassword?.Length < MinPasswordLength
            ? $"Give a ZIP password of at least {MinPasswordLength} characters."
            : null;
    }
}
