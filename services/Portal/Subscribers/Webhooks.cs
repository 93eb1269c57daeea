using System.Security.Cryptography;
using Marten;
using Microsoft.AspNetCore.DataProtection;

namespace Mpi.Portal;

/// <summary>
/// A registered webhook and its delivery progress. It is stored in the access schema, so rebuilding the portal does not
/// repeat deliveries.
/// </summary>
internal sealed record Webhook(string Id, string ProtectedSecret, WebhookDetails Details);

/// <summary>Lists, registers and removes webhooks. All staff may list them; only operators may change them.</summary>
internal sealed class Webhooks(
    IDocumentStore store,
    ReadModelQueries readModels,
    Destinations destinations,
    IDataProtectionProvider protection,
    TimeProvider clock
)
{
    private readonly IDataProtector protector = protection.CreateProtector("webhook secrets");

    public string SecretOf(Webhook webhook) => protector.Unprotect(webhook.ProtectedSecret);

    public async Task<List<WebhookDetails>> AllAsync(Caller caller, CancellationToken cancellationToken)
    {
        caller.RequireStaff();
        await using var session = store.QuerySession();
        var all = await session.Query<Webhook>().ToListAsync(cancellationToken);
        return [.. all.Select(webhook => webhook.Details).OrderBy(webhook => webhook.RegisteredAt)];
    }

    public async Task<Result<WebhookDetails>> RegisterAsync(
        Caller by,
        NewWebhook request,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Operator);
        var latestSequence = (await readModels.ReleasesAsync(cancellationToken)).LastOrDefault()?.Sequence ?? 0;
        if (destinations.Validate(request.Url) is { } fault)
            return new Refusal(fault);
        if (request.After < 0 || request.After > latestSequence)
            return new Refusal($"Start after a sequence from 0 to {latestSequence}, which is the latest.");

        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        var secret = WebhookSignature.NewSecret();
        var now = clock.GetUtcNow();
        var details = new WebhookDetails(
            id,
            new Uri(request.Url.AbsoluteUri),
            by.Name,
            now,
            request.After ?? latestSequence,
            NextAttempt: now
        );
        await using var session = store.LightweightSession();
        session.Insert(new Webhook(id, protector.Protect(secret), details));
        await session.SaveChangesAsync(cancellationToken);
        return details with { Secret = secret };
    }

    /// <summary>Schedules an immediate delivery attempt for a failing or stopped webhook.</summary>
    public Task<WebhookDetails> RetryAsync(Caller by, string id, CancellationToken cancellationToken) =>
        ChangeAsync(
            by,
            id,
            (session, webhook) =>
                session.Store(webhook with { Details = webhook.Details with { NextAttempt = clock.GetUtcNow() } }),
            cancellationToken
        );

    public Task<WebhookDetails> RemoveAsync(Caller by, string id, CancellationToken cancellationToken) =>
        ChangeAsync(by, id, (session, webhook) => session.Delete(webhook), cancellationToken);

    /// <summary>
    /// Locks and loads a webhook. The row lock lasts until the session ends, so that replicas and operators cannot
    /// change the webhook at the same time.
    /// </summary>
    /// <returns>
    /// Null if there is no such webhook, or if it is already locked and <paramref name="wait"/> is false.
    /// </returns>
    public static async Task<Webhook?> LockAsync(
        IDocumentSession session,
        string id,
        bool wait,
        CancellationToken cancellationToken
    )
    {
        await session.BeginTransactionAsync(cancellationToken);
        var lockOption = wait ? "" : "skip locked";
        var locked = await session.QueryAsync<int>(
            $"select 1 from {AccessRegistration.Schema}.mt_doc_webhook where id = ? for update {lockOption}",
            cancellationToken,
            id
        );
        return locked.Count == 0 ? null : await session.LoadAsync<Webhook>(id, cancellationToken);
    }

    /// <returns>The webhook's details before the change.</returns>
    private async Task<WebhookDetails> ChangeAsync(
        Caller by,
        string id,
        Action<IDocumentSession, Webhook> change,
        CancellationToken cancellationToken
    )
    {
        by.RequireRole(AccessRole.Operator);
        await using var session = store.LightweightSession();
        var webhook = await LockAsync(session, Names.Printable(id), wait: true, cancellationToken)
            ?? throw ProblemException.NotFound($"There is no webhook {id}. See `mpi webhook list`.");
        change(session, webhook);
        await session.SaveChangesAsync(cancellationToken);
        return webhook.Details;
    }
}
