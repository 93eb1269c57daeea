using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Checks the binary part of an OpenSSH public key. It consists of the key type followed by the key's numbers, each
/// field preceded by its length (RFC 4253, section 6.6).
/// </summary>
internal static class PublicKeyData
{
    public const string Damaged = "The key is damaged or cut short.";

    private const int MinimumRsaBits = 2048;

    public static bool IsSupportedType(string type) =>
        type is "ssh-ed25519" or "ssh-rsa" or "ecdsa-sha2-nistp256" or "ecdsa-sha2-nistp384" or "ecdsa-sha2-nistp521";

    public static string? FindProblem(string type, byte[] data)
    {
        if (SplitFields(data) is not [var name, .. var numbers] || Encoding.ASCII.GetString(name) != type)
            return Damaged;

        return (type, numbers) switch
        {
            ("ssh-ed25519", [{ Length: 32 }]) => null,
            ("ssh-rsa", [{ Length: > 0 }, var modulus]) => CheckRsaKeySize(
                new BigInteger(modulus, isUnsigned: true, isBigEndian: true)
            ),


            ("ecdsa-sha2-nistp256", [_, { Length: 65 }])
            or
            ("ecdsa-sha2-nistp384", [_, { Length: 97 }])
            or ("ecdsa-sha2-nistp521", [_, { Length: 133 }])
                when type == $"ecdsa-sha2-{Encoding.ASCII.GetString(numbers[0])}" => null,
            _ => Damaged,
        };
    }

    private static string? CheckRsaKeySize(BigInteger modulus) =>
        modulus.GetBitLength() is < MinimumRsaBits and var bits
            ? $"An RSA key needs at least {MinimumRsaBits} bits, and this one has {bits}."
            : null;

    /// <summary>Splits the data into its length-prefixed fields. Returns null if any bytes are left over.</summary>
    private static byte[][]? SplitFields(ReadOnlySpan<byte> data)
    {
        var fields = new List<byte[]>();
        while (
            BinaryPrimitives.TryReadInt32BigEndian(data, out var length)
            && length >= 0
            && length <= data.Length - sizeof(int)
        )
        {
            fields.Add(data.Slice(sizeof(int), length).ToArray());
            data = data[(sizeof(int) + length)..];
        }

        return data.IsEmpty ? [.. fields] : null;
    }
}
