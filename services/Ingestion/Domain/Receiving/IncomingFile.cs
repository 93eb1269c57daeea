using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Ingestion.Domain;

/// <summary>Keeps a file as it was sent, and describes it for the journal.</summary>
internal static class IncomingFile
{
    /// <summary>Stands for a file that is too large to be held in memory, and so is never read.</summary>
    public static FileSent TooLarge(string name, Channel channel, long length, BlobStore blobs) =>
        Keep(name, channel, [], null, blobs) with
        {
            Length = length,
            Fault = SizeFault,
        };

    private static Finding SizeFault =>
        new(
            Severity.Error,
            "too-large",
            $"The file holds more than {FileSent.Largest:N0} bytes. Split it by mandate, and send the parts."
        );

    public static FileSent Keep(string name, Channel channel, byte[] content, string? vouchedHash, BlobStore blobs) =>
        Describe(name, channel, blobs.Put(content), content.Length, vouchedHash);

    public static FileSent Describe(string name, Channel channel, string hash, long length, string? vouchedHash)
    {
        var checksum =
            vouchedHash is null ? Checksum.Absent
            : Names.Match(vouchedHash, hash) ? Checksum.Matches
            : Checksum.Differs;
        return new FileSent(Names.Printable(name), channel, hash, length, checksum);
    }

    /// <summary>Only ingestion knows passwords, so it opens an encrypted ZIP for the other services and for every later replay.</summary>
    public static FileSent Unlock(this FileSent file, string? password, BlobStore blobs)
    {
        using var original = blobs.Open(file.Original);
        if (!EncryptedZip.IsEncrypted(original))
            return file;

        using var plain = new MemoryStream();
        try
        {
            return EncryptedZip.Decrypt(original, password, plain) is { } fault
                ? file with
                {
                    Fault = new Finding(Severity.Error, fault.Rule, fault.Message),
                }
                : file with
                {
                    Decrypted = blobs.Put(plain.ToArray()),
                };
        }
        catch (IOException)
        {
            return file with { Fault = SizeFault };
        }
    }

    public static FileSent ArrivingAt(
        this FileSent file,
        DateTimeOffset now,
        BusinessDays days,
        MethodologySchedule methodology
    ) => file with { Overdue = days.LastPassed(BusinessDays.DayOf(now), methodology) };
}
