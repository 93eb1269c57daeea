using System.Security.Cryptography;
using ICSharpCode.SharpZipLib.Encryption;

namespace Mpi.FileReading;

/// <summary>Decrypts an entry that uses ZipCrypto, PKWARE's traditional cipher (APPNOTE 6.1).</summary>
/// <remarks>SharpZipLib implements the cipher. This class only checks the password against the header.</remarks>
internal sealed class ZipCryptoStream : CryptoStream
{
    private const int HeaderLength = 12;

    private ZipCryptoStream(Stream rawData, ICryptoTransform decryptor)
        : base(rawData, decryptor, CryptoStreamMode.Read) { }

    /// <summary>Reads the encryption header, and starts decrypting.</summary>
    /// <returns>
    /// Null if the header shows that the password is wrong. One wrong password in 256 passes this check, and is caught
    /// only by the entry's CRC.
    /// </returns>
    public static Stream? Open(Stream rawData, ZipEntryInfo entry, byte[] password)
    {
        using var cipher = new PkzipClassicManaged();
        var decryptor = cipher.CreateDecryptor(PkzipClassic.GenerateKeys(password), rgbIV: null);
        var stream = new ZipCryptoStream(rawData, decryptor);

        Span<byte> header = stackalloc byte[HeaderLength];
        stream.ReadExactly(header);
        return header[^1] == entry.PasswordCheckByte ? stream : null;
    }
}
