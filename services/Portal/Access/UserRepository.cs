using System.Linq.Expressions;
using Marten;

namespace Mpi.Portal;

/// <summary>
/// Loads and stores user accounts. Accounts are never deleted, so a name in the journal always refers to the same
/// person.
/// </summary>
internal sealed class UserRepository(IDocumentStore store)
{
    public async Task<UserAccount?> FindByNameAsync(string name, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return Names.IsValid(name)
            ? await session.LoadAsync<UserAccount>(UserAccount.IdOf(name), cancellationToken)
            : null;
    }

    /// <summary>Finds the first matching account. Returns null if there is none or if it is disabled.</summary>
    public async Task<UserAccount?> FindEnabledAsync(
        Expression<Func<UserAccount, bool>> predicate,
        CancellationToken cancellationToken
    )
    {
        await using var session = store.QuerySession();
        var account = await session.Query<UserAccount>().FirstOrDefaultAsync(predicate, cancellationToken);
        return account is { Disabled: false } ? account : null;
    }

    public async Task<List<UserAccount>> AllAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return [.. await session.Query<UserAccount>().OrderBy(account => account.Id).ToListAsync(cancellationToken)];
    }

    /// <summary>
    /// Creates or updates an account. An advisory lock serialises changes across all replicas, so that setting a
    /// password can never overwrite a concurrent change that disables the account.
    /// </summary>
    /// <param name="change">Returns the account to store. It receives null if no user has the name.</param>
    public async Task<Result<UserAccount>> ChangeAsync(
        string name,
        Func<UserAccount?, Result<UserAccount>> change,
        CancellationToken cancellationToken
    )
    {
        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(cancellationToken);
        await session.QueryAsync<int>(
            "select 1 from pg_advisory_xact_lock(hashtext('access.person'))",
            cancellationToken
        );
        var existing = Names.IsValid(name)
            ? await session.LoadAsync<UserAccount>(UserAccount.IdOf(name), cancellationToken)
            : null;
        var result = change(existing);
        if (result.Value is not { } account)
            return result;

        var sameSubject = session
            .Query<UserAccount>()
            .Where(other => other.Subject == account.Subject && other.Id != account.Id);
        if (account.Subject is not null && await sameSubject.FirstOrDefaultAsync(cancellationToken) is { } owner)
            return new Refusal($"That subject is already {owner.Name}. Each person can have only one account.");

        session.Store(account);
        await session.SaveChangesAsync(cancellationToken);
        return result;
    }
}
