using Mpi.Portal;

namespace Mpi.UnitTests;

public sealed class PasswordAttemptTests
{
    private readonly ManualClock clock = new();
    private readonly PasswordAttempts attempts;

    public PasswordAttemptTests() => attempts = new PasswordAttempts(clock);

    [Fact]
    public void Guesses_that_are_still_being_checked_count_towards_the_limit()
    {
        var started = 0;

        StartGuess();

        Assert.Equal(10, started);

        // Each check starts another guess before it ends, so all of them overlap.
        void StartGuess() => attempts.TryCheck("carol", () =>
            {
                if (++started < 50)
                    StartGuess();
                return false;
            });
    }

    [Fact]
    public void A_right_password_neither_uses_an_attempt_nor_clears_the_wrong_ones()
    {
        Guess("carol", times: 9);

        Assert.True(attempts.TryCheck("carol", () => true));
        Assert.True(attempts.TryCheck("carol", () => true));
        Assert.False(attempts.TryCheck("carol", () => false));
        Assert.Null(attempts.TryCheck("carol", () => true));
    }

    [Fact]
    public void The_limit_covers_one_name_in_any_case_for_five_minutes()
    {
        Guess("carol", times: 10);

        clock.Now += TimeSpan.FromSeconds(299);
        Assert.Null(attempts.TryCheck("CAROL", () => true));
        Assert.True(attempts.TryCheck("dan", () => true));

        clock.Now += TimeSpan.FromSeconds(1);
        Assert.True(attempts.TryCheck("carol", () => true));
    }

    private void Guess(string name, int times)
    {
        for (var guess = 0; guess < times; guess++)
            Assert.False(attempts.TryCheck(name, () => false));
    }

    private sealed class ManualClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2025, 7, 1, 9, 0, 0, TimeSpan.Zero);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
