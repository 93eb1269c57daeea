using System.Security.Cryptography;
using Marten;
using Microsoft.AspNetCore.DataProtection;
using Mpi.History;
using Mpi.Ingestion.Domain;

namespace Mpi.Portal;

/// <summary>A receiver and how far it has got. It is kept with the accounts, so a rebuild of the portal repeats nothing.</summary>
internal sealed record Webhook(string Id, string ProtectedSecret, WebhookDetails Details);

/// <summary>The register of webhooks. Staff may read it, and operators may change it.</summary>
internal sealed class Webhooks(
    IDocumentStore store,
    ReadModelQueries records,
    Destinations destinations,
    IDataProtectionProvider protection,
    TimeProvider clock
)
{
    private readonly IDataProtector protector = protection.CreateProtector("webhook secrets");

    public string SecretOf(Webhook webhook) => protector.Unprotect(webhook.ProtectedSecret);

    public async Task<List<WebhookDetails>> AllAsync(Caller caller, CancellationToken cancellationToken)
    {
        caller.MustBeStaff();
        await using var session = store.QuerySession();
        var all = await session.Query<Webhook>().ToListAsync(cancellationToken);
        return [.. all.Select(webhook => webhook.Details).OrderBy(webhook => webhook.RegisteredAt)];
    }

    public async Task<Result<WebhookDetails>> RegisterAsync(
        Caller by,
        NewWebhook wanted,
        CancellationToken cancellationToken
    )
    {
        by.MustBe(AccessRole.Operator);
        var latest = (await records.ReleasesAsync(cancellationToken)).LastOrDefault()?.Sequence ?? 0;
        if (destinations.Fault(wanted.Url) is { } fault)
            return new Refusal(fault);
        if (wanted.After < 0 || wanted.After > latest)
            return new Refusal($"Start after a sequence from 0 to {latest}, which is the latest.");

        var (id, secret, now) = (
            RandomNumberGenerator.GetHexString(12, lowercase: true),
            WebhookSignature.NewSecret(),
            clock.GetUtcNow()
        );
        var details = new WebhookDetails(
            id,
            new Uri(wanted.Url.AbsoluteUri),
            by.Name,
            now,
            wanted.After ?? latest,
            NextAttempt: now
        );
        await using var session = store.LightweightSession();
        session.Insert(new Webhook(id, protector.Protect(secret), details));
        await session.SaveChangesAsync(cancellationToken);
        return details with { Secret = secret };
    }

    /// <summary>Makes a failing or stopped webhook due at once.</summary>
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

    /// <summary>Holds a webhook until the session ends, so that replicas and operators take turns with it.</summary>
    /// <returns>Null if there is no such webhook, or if another holds it and <paramref name="wait"/> is false.</returns>
    public static async Task<Webhook?> HoldAsync(
        IDocumentSession session,
        string id,
        bool wait,
        CancellationToken cancellationToken
    )
    {
        await session.BeginTransactionAsync(cancellationToken);
        var held = await session.QueryAsync<int>(
            $"select 1 from {AccessRegistration.Schema}.mt_doc_webhook where id = ? for update {(wait ? "" : "skip locked")}",
            cancellationToken,
            id
        );
        return held.Count == 0 ? null : await session.LoadAsync<Webhook>(id, cancellationToken);
    }

    /// <returns>The webhook as it was.</returns>
    private async Task<WebhookDetails> ChangeAsync(
        Caller by,
        string id,
        Action<IDocumentSession, Webhook> change,
        CancellationToken cancellationToken
    )
    {
        by.MustBe(AccessRole.Operator);
        await using var session = store.LightweightSession();
        var webhook = await HoldAsync(session, Names.Printable(id), wait: true, cancellationToken)
            ?? throw ProblemException.NotFound($"There is no webhook {id}. See `mpi webhook list`.");
        change(session, webhook);
        await session.SaveChangesAsync(cancellationToken);
        return webhook.Details;
    }
}
