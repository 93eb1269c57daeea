namespace Mpi.FileReading;

/// <summary>One entry of a ZIP, as its central directory header describes it (PKWARE's APPNOTE, 4.3.12).</summary>
/// <param name="Flags">The general purpose bit flags (APPNOTE 4.4.4).</param>
/// <param name="Method">The compression method (APPNOTE 4.4.5).</param>
/// <param name="Time">The time of the last change, in MS-DOS format.</param>
/// <param name="CompressedSize">The size as stored, including any encryption header and authentication code.</param>
/// <param name="Size">The uncompressed size.</param>
/// <param name="LocalHeaderOffset">The position in the ZIP of the header that precedes the entry's data.</param>
/// <param name="AesKeyBytes">The key length if the entry uses WinZip AES, and otherwise zero.</param>
internal sealed record ZipEntryInfo(
    string Name,
    int Flags,
    int Method,
    int Time,
    uint Crc,
    long CompressedSize,
    long Size,
    long LocalHeaderOffset,
    int AesKeyBytes
)
{
    private const int EncryptedFlag = 0x01;
    private const int DataDescriptorFlag = 0x08;
    private const int StrongEncryptionFlag = 0x40;

    public bool IsDirectory => Size == 0 && Name is [.., '/' or '\\'];

    public bool IsEncrypted => (Flags & EncryptedFlag) != 0;

    public bool UsesAes => IsEncrypted && AesKeyBytes > 0;

    /// <summary>Whether the entry uses PKWARE's proprietary "strong encryption", which is not supported.</summary>
    public bool HasStrongEncryption => IsEncrypted && (Flags & StrongEncryptionFlag) != 0;

    /// <summary>The value that the last byte of a ZipCrypto header has when the password is right.</summary>
    /// <remarks>
    /// It is normally the high byte of the CRC. A program that writes a ZIP as a stream does not know the CRC when it
    /// writes the header, so it uses the high byte of the time.
    /// </remarks>
    public byte PasswordCheckByte => (byte)((Flags & DataDescriptorFlag) != 0 ? (uint)Time >> 8 : Crc >> 24);
}
