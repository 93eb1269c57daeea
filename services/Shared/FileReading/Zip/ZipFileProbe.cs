namespace Mpi.FileReading;

internal static class ZipFileProbe
{
    /// <summary>Whether the stream starts as a ZIP but has no end record, as during an upload. Its position is kept.</summary>
    public static bool IsCutShort(Stream seekable)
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
