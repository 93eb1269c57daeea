namespace Mpi.Portal;

/// <summary>
/// Limits the wrong passwords for each user name, because the limit by IP address does not slow distributed guessing.
/// </summary>
/// <remarks>
/// An attempt is counted before its password is checked, and refunded if the password was right. Counting it afterwards
/// would let any number of concurrent guesses start while the count was still under the limit.
/// </remarks>
internal sealed class PasswordAttempts(TimeProvider clock)
{
    /// <summary>The number of wrong passwords allowed for one name in each window.</summary>
    public const int MaxFailures = 10;

    public static readonly TimeSpan WindowLength = TimeSpan.FromMinutes(5);

    private readonly Lock countLock = new();
    private readonly Dictionary<string, Window> windows = [];
    private DateTimeOffset nextCleanUp;

    /// <summary>Runs a password check, unless the name has no attempts left.</summary>
    /// <returns>Whether the password was right, or null if it was not checked.</returns>
    public bool? TryCheck(string name, Func<bool> isPasswordRight)
    {
        // The key is a hash, so that a very long name takes no more memory than a short one.
        var key = Secrets.HashOf(UserAccount.IdOf(name));
        if (TryCount(key) is not { } window)
            return null;

        if (!isPasswordRight())
            return false;

        lock (countLock)
            window.Attempts--;
        return true;
    }

    /// <returns>The window in which the attempt was counted, or null if that window is full.</returns>
    private Window? TryCount(string key)
    {
        using var scope = countLock.EnterScope();
        var now = clock.GetUtcNow();
        if (now >= nextCleanUp)
            RemoveEndedWindows(now);

        if (!windows.TryGetValue(key, out var window) || window.End <= now)
            windows[key] = window = new Window(now + WindowLength);
        if (window.Attempts >= MaxFailures)
            return null;

        window.Attempts++;
        return window;
    }

    private void RemoveEndedWindows(DateTimeOffset now)
    {
        foreach (var (key, _) in windows.Where(pair => pair.Value.End <= now).ToList())
            windows.Remove(key);
        nextCleanUp = now + WindowLength;
    }

    private sealed class Window(DateTimeOffset end)
    {
        public DateTimeOffset End => end;

        public int Attempts { get; set; }
    }
}
