using Marten;
using Mpi.Hosting;

namespace Mpi.Publication.Host;

/// <summary>
/// Adds the signature to an approval as it is stored, so that no reader ever sees the release without its signature.
/// </summary>
internal sealed class ApprovalSigner(ReleaseSignerFactory signers) : IEventEnricher
{
    public async Task<object> EnrichAsync(object decided, IQuerySession session, CancellationToken cancellationToken)
    {
        if (decided is not ReleaseApproved approval)
            return decided;

        var signer = await signers.CreateAsync(session, cancellationToken);
        if (!signer.IsEnabled)
            return approval;

        var signing = signer.SignAtApproval(approval.Release);
        return approval with { Signing = signing.Value ?? throw new SettingException(signing.Refusal!) };
    }
}
