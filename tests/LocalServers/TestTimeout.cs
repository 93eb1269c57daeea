namespace Mpi.LocalServers.Tests;

/// <summary>
/// A timeout that turns a hang into a failure. It is far longer than any step needs, so that tests do not fail on a
/// slow machine.
/// </summary>
internal static class TestTimeout
{
    public static CancellationToken Token => new CancellationTokenSource(TimeSpan.FromMinutes(3)).Token;

    public static async Task UntilAsync(Func<bool> condition)
    {
        var token = Token;
        while (!condition())
            await Task.Delay(20, token);
    }
}
