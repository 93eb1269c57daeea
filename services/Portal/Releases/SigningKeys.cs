using Marten;
using MassTransit;
using Mpi.History;
using Mpi.Hosting;

namespace Mpi.Portal;

/// <summary>Reads the portal's copy of the signing keys and signatures, and asks publication to rotate the key.</summary>
internal sealed class SigningKeys(IDocumentStore store, IBus bus)
{
    /// <remarks>Read the releases first. A release is stored together with its signature, so none is then missed.</remarks>
    public async Task<SigningRecord> RecordAsync(CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var rows = await session.Query<SigningRow>().ToListAsync(cancellationToken);
        return rows.Select(row => row.Signing).ToList().Merge();
    }

    /// <summary>Every key that has been published, newest first.</summary>
    public async Task<List<SigningKeyDetails>> ListAsync(CancellationToken cancellationToken) =>
        (await RecordAsync(cancellationToken)).KeyDetails();

    public Task<Result<SigningKey>> RotateAsync(Caller by, NewKeyRotation rotation, CancellationToken cancellationToken)
    {
        by.RequireRole(AccessRole.Operator);
        return bus.SendRequestAsync<RotateSigningKey, SigningKey>(
            Role.Publication,
            new(by.Name, rotation.Reason, rotation.Revoke),
            cancellationToken
        );
    }
}

/// <summary>Gives publication the portal's copy of the keys and signatures, in case it has lost its own.</summary>
internal sealed class SigningRecordResponder(SigningKeys signingKeys) : IConsumer<ReadSigningRecord>
{
    public async Task Consume(ConsumeContext<ReadSigningRecord> context) =>
        await context.RespondWithResultAsync<SigningRecord>(await signingKeys.RecordAsync(context.CancellationToken));
}
