using System.Security.Cryptography;

namespace Mpi.Publication.Domain;

/// <summary>An ECDSA P-256 private key. It is written as the 64 hexadecimal digits of its private scalar.</summary>
internal sealed class PrivateSigningKey
{
    private const int Digits = 64;

    /// <summary>The order of P-256's base point. A private scalar is above 0 and below this.</summary>
    private const string CurveOrder = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";

    private readonly ECParameters parameters;

    private PrivateSigningKey(ECDsa key)
    {
        parameters = key.ExportParameters(includePrivateParameters: true);
        PublicKey = Convert.ToBase64String(key.ExportSubjectPublicKeyInfo());
    }

    /// <inheritdoc cref="SigningKey.PublicKey"/>
    public string PublicKey { get; }

    public static PrivateSigningKey Generate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new PrivateSigningKey(key);
    }

    /// <returns>Null if the text is not a key.</returns>
    public static PrivateSigningKey? Parse(string text)
    {
        var isInRange =
            text.Length == Digits
            && text.All(char.IsAsciiHexDigit)
            && text.Any(digit => digit != '0')
            && string.Compare(text, CurveOrder, StringComparison.OrdinalIgnoreCase) < 0;
        if (!isInRange)
            return null;

        using var key = ECDsa.Create(
            new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = Convert.FromHexString(text) }
        );
        return new PrivateSigningKey(key);
    }

    /// <summary>The secret, in the form that <see cref="Parse"/> reads.</summary>
    public string Export() => Convert.ToHexStringLower(parameters.D!);

    /// <returns>The signature in DER, as base64.</returns>
    public string Sign(byte[] content)
    {
        using var key = ECDsa.Create(parameters);
        return Convert.ToBase64String(
            key.SignData(content, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence)
        );
    }
}
