using System.Runtime.CompilerServices;

namespace Mpi.UnitTests;

/// <summary>
/// Compares text with an approved copy, which is kept in the folder Approved beside the calling test.
/// </summary>
internal static class ApprovedText
{
    public static string[] Read(string name, [CallerFilePath] string testFile = "") =>
        File.ReadAllLines(PathOf(name, testFile));

    /// <remarks>
    /// With MPI_APPROVE=1 the copy is rewritten. A released line may never change or go; only add lines.
    /// </remarks>
    public static void Verify(string name, IEnumerable<string> lines, [CallerFilePath] string testFile = "")
    {
        var path = PathOf(name, testFile);
        var actual = string.Concat(lines.Select(line => $"{line}\n"));
        if (Environment.GetEnvironmentVariable("MPI_APPROVE") == "1")
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, actual);
        }

        Assert.Equal(File.ReadAllText(path), actual);
    }

    private static string PathOf(string name, string testFile) =>
        Path.Combine(Path.GetDirectoryName(testFile)!, "Approved", name);
}
