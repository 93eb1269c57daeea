namespace Mpi.EndToEndTests;

/// <summary>
/// A timeout that turns a hang into a failure. It is far longer than any step needs, so that tests do not fail on a
/// slow machine.
/// </summary>
internal static class TestTimeout
{
    public static CancellationToken Token => new CancellationTokenSource(TimeSpan.FromMinutes(4)).Token;

    public static Task UntilAsync(Func<bool> condition) => UntilAsync(() => Task.FromResult(condition()));

    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        var token = Token;
        while (!await condition())
            await Task.Delay(100, token);
    }
}
