namespace Mpi.LocalServers.Tests;

/// <summary>Turns a hang into a failure. It is far longer than any step needs, so that a slow machine fails nothing.</summary>
internal static class Patience
{
    public static CancellationToken Token => new CancellationTokenSource(TimeSpan.FromMinutes(3)).Token;

    public static async Task UntilAsync(Func<bool> condition)
    {
        var token = Token;
        while (!condition())
            await Task.Delay(20, token);
    }
}
