namespace Mpi.LocalServers.Tests;

/// <summary>Locates files in the checkout that the tests were built from.</summary>
internal static class Repository
{
    private static readonly string Root = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string name) => Path.Combine(Root, name);

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Mpi.Platform.sln"))
            ? folder.FullName
            : Find(folder.Parent ?? throw new InvalidOperationException("These tests run from a checkout."));
}
