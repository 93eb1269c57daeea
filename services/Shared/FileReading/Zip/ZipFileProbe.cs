namespace Mpi.FileReading;

/// <summary>Quick checks on a stream that may be a ZIP, which read none of its entries.</summary>
internal static class ZipFileProbe
{
    /// <summary>Whether the stream starts as a ZIP but has no end record, as happens during an upload.</summary>
    /// <remarks>The stream's position is restored.</remarks>
    public static bool IsTruncated(Stream seekable)
    {
        var position = seekable.Position;
        try
        {
            return StartsAsZip(seekable) && ZipDirectory.Find(seekable) is null;
        }
        finally
        {
            seekable.Position = position;
        }
    }

    public static bool StartsAsZip(Stream seekable) => FileSignature.IsZip(new SourceFile("", seekable).ReadHead(4));
}
