using ICSharpCode.SharpZipLib.Zip;

namespace Mpi.EndToEndTests;

/// <summary>Builds ZIP files, encrypted if a password is given.</summary>
internal static class ZipFiles
{
    public static byte[] Of(byte[] content, string? password)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipOutputStream(bytes) { Password = password })
        {
            zip.PutNextEntry(new ZipEntry("returns.csv") { AESKeySize = password is null ? 0 : 256 });
            zip.Write(content);
        }

        return bytes.ToArray();
    }
}
