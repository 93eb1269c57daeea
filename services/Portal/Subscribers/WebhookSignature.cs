using System.Security.Cryptography;
using System.Text;

namespace Mpi.Portal;

/// <summary>
/// Signs deliveries with the symmetric scheme of Standard Webhooks: HMAC-SHA256 over "id.timestamp.body".
/// </summary>
internal static class WebhookSignature
{
    private const string Prefix = "whsec_";

    public static string NewSecret() => Prefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public static string Sign(string secret, string id, long timestamp, byte[] body)
    {
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{id}.{timestamp}."), .. body];
        var key = Convert.FromBase64String(secret[Prefix.Length..]);
        var signature = HMACSHA256.HashData(key, signed);
        return $"v1,{Convert.ToBase64String(signature)}";
    }
}
