using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Mpi.Ingestion.Host;

namespace Mpi.UnitTests;

/// <summary>Tests which mail servers' certificates are trusted, with a private authority that has no revocation list.</summary>
public sealed class MailCertificateTests
{
    [Theory]
    [InlineData(true, 1, SslPolicyErrors.RemoteCertificateChainErrors, true)]
    [InlineData(
        true,
        1,
        SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch,
        false
    )]
    [InlineData(true, -1, SslPolicyErrors.RemoteCertificateChainErrors, false)]
    [InlineData(false, 1, SslPolicyErrors.RemoteCertificateChainErrors, false)]
    public void Only_the_lack_of_a_revocation_list_is_forgiven(
        bool knowsAuthority,
        int daysLeft,
        SslPolicyErrors errors,
        bool expected
    )
    {
        var now = DateTimeOffset.UtcNow;
        using ECDsa authorityKey = ECDsa.Create(),
            serverKey = ECDsa.Create();
        var request = new CertificateRequest("CN=Authority", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = request.CreateSelfSigned(now.AddDays(-5), now.AddDays(5));
        using var server = new CertificateRequest("CN=localhost", serverKey, HashAlgorithmName.SHA256).Create(
            authority,
            now.AddDays(-2),
            now.AddDays(daysLeft),
            [1]
        );

        using var chain = new X509Chain
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.Online,
            },
        };
        (knowsAuthority ? chain.ChainPolicy.CustomTrustStore : chain.ChainPolicy.ExtraStore).Add(authority);

        Assert.False(chain.Build(server));
        Assert.Equal(expected, MailConnector.IsTrusted(chain, errors));
    }
}
