using Marten;
using Mpi.Ingestion.Domain;

namespace Mpi.Ingestion.Host;

/// <param name="Id">The manager's code.</param>
/// <param name="ZipPassword">As the <see cref="PasswordEncryption"/> has locked it.</param>
internal sealed record ManagerContact(
    string Id,
    ImmutableList<string> PublicKeys,
    ImmutableList<string> Emails,
    string? ZipPassword = null,
    string? ChangedBy = null
);

/// <summary>The managers' keys, addresses and passwords.</summary>
internal sealed class Contacts(IDocumentStore store, PasswordEncryption vault, DropFolder drop) : IDisposable
{
    private const int ShortestPassword = 8;

    private readonly SemaphoreSlim changing = new(1);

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
        contact.ZipPassword is { } locked ? vault.Unlock(locked, contact.Id) : null;

    /// <summary>Checks a change, has <paramref name="save"/> store it, and lets the keys into the drop.</summary>
    public async Task<Result<T>> ChangeAsync<T>(
        string manager,
        Contact change,
        string by,
        Func<ManagerContact, Task<Result<T>>> save,
        CancellationToken cancellationToken
    )
        where T : class
    {
        await changing.WaitAsync(cancellationToken);
        try
        {
            var all = await AllAsync(cancellationToken);
            if (Fault(change, all.Where(other => other.Id != manager)) is { } fault)
                return new Refusal(fault);

            var known = all.FirstOrDefault(contact => contact.Id == manager);
            var answer = await save(
                new ManagerContact(
                    manager,
                    change.PublicKeys?.ConvertAll(AuthorizedKeys.Normalise) ?? known?.PublicKeys ?? [],
                    change.Emails ?? known?.Emails ?? [],
                    change.ZipPassword is { } password ? vault.Lock(password, manager) : known?.ZipPassword,
                    by
                )
            );
            await AdmitAllAsync(cancellationToken);
            return answer;
        }
        finally
        {
            changing.Release();
        }
    }

    /// <summary>Brings the drop's folders and keys into line with the register, as after a restore.</summary>
    public async Task AdmitAllAsync(CancellationToken cancellationToken)
    {
        // The lock keeps one replica from writing older keys over another's newer ones.
        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(cancellationToken);
        await session.QueryAsync<int>(
            "select 1 from pg_advisory_xact_lock(hashtext('mpi keys'), 0)",
            cancellationToken
        );
        drop.Admit(await session.Query<ManagerContact>().ToListAsync(cancellationToken));
    }

    public void Dispose() => changing.Dispose();

    private static string? Fault(Contact change, IEnumerable<ManagerContact> others)
    {
        var keys = change.PublicKeys ?? [];
        if (
            keys.Select(key => AuthorizedKeys.Check(key ?? "")).FirstOrDefault(fault => fault is not null) is
            { } unsound
        )
            return unsound;
        if (
            others.FirstOrDefault(other => other.PublicKeys.Intersect(keys.Select(AuthorizedKeys.Normalise)).Any()) is
            { } owner
        )
            return $"That key is {owner.Id}'s. A sender is known by its key, so give each manager its own.";
        if (
            change
                .Emails?.Where(email => !MailSettings.IsAddress(email))
                .Select(email => email ?? "")
                .FirstOrDefault() is
            { } address
        )
            return $"\"{Names.Printable(address)}\" is not an email address. Write it as name@example.com.";
        return change.ZipPassword?.Length < ShortestPassword
            ? $"Give a ZIP password of at least {ShortestPassword} characters."
            : null;
    }
}
