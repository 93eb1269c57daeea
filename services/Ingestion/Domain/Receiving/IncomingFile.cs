using Mpi.FileReading;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>
/// Stores a file exactly as it was sent, and creates its <see cref="FileSent"/> payload for the journal.
/// </summary>
internal static class IncomingFile
{
    /// <summary>Describes a file that is too large to hold in memory. Its content is neither read nor stored.</summary>
    public static FileSent TooLarge(string name, Channel channel, long length, BlobStore blobs) =>
        Store(name, channel, [], null, blobs) with
        {
            Length = length,
            Fault = TooLargeFinding,
        };

    private static Finding TooLargeFinding =>
        new(
            Severity.Error,
            "too-large",
            $"The file contains more than {FileSent.MaxLength:N0} bytes. Split it by mandate, and send the parts."
        );

    public static FileSent Store(string name, Channel channel, byte[] content, string? vouchedHash, BlobStore blobs) =>
        Describe(name, channel, blobs.Put(content), content.Length, vouchedHash);

    public static FileSent Describe(string name, Channel channel, string hash, long length, string? vouchedHash)
    {
        var checksum = Checksum.Absent;
        if (vouchedHash is not null)
            checksum = Names.Match(vouchedHash, hash) ? Checksum.Matches : Checksum.Differs;

        return new FileSent(Names.Printable(name), channel, hash, length, checksum);
    }

    /// <summary>
    /// Decrypts the file if it is an encrypted ZIP, and stores the result. Only the ingestion service knows the
    /// passwords, so the other services and every later replay read the decrypted copy.
    /// </summary>
    public static FileSent Decrypt(this FileSent file, string? password, BlobStore blobs)
    {
        using var original = blobs.OpenStream(file.Original);
        if (!EncryptedZip.IsEncrypted(original))
            return file;

        using var decrypted = blobs.CreateWriter();
        try
        {
            if (EncryptedZip.Decrypt(original, password, decrypted) is { } fault)
                return file with { Fault = new Finding(Severity.Error, fault.Rule, fault.Message) };

            return file with
            {
                Decrypted = decrypted.Complete(),
            };
        }
        catch (BlobTooLargeException)
        {
            return file with { Fault = TooLargeFinding };
        }
    }

    /// <summary>
    /// Records the last deadline that had passed when the file arrived, which decides whether it is late.
    /// </summary>
    public static FileSent WithArrivalTime(
        this FileSent file,
        DateTimeOffset now,
        BusinessDays days,
        MethodologySchedule methodology
    ) => file with { Overdue = days.LastPassedDeadline(BusinessDays.LondonDate(now), methodology) };
}
