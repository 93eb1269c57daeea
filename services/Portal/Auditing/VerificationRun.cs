using Mpi.Replay;

namespace Mpi.Portal;

/// <summary>Which public keys a bundle's signatures were checked against.</summary>
internal enum KeySource
{
    /// <summary>Only the keys in the bundle itself, which shows nothing about who made it.</summary>
    None,
    Installation,
    Upload,
}

/// <summary>One verification that was started in the portal. It is stored, so that any replica can show it.</summary>
/// <param name="Id">A version 7 UUID, so that the order of ids is the order of starting.</param>
internal sealed record VerificationRun(string Id, string By, DateTimeOffset StartedAt)
{
    /// <summary>How long a run may go without being stored again before it is taken to have been interrupted.</summary>
    private static readonly TimeSpan MaxSilence = TimeSpan.FromMinutes(2);

    /// <summary>Null if the run verifies the installation's own history.</summary>
    public UploadedBundle? Bundle { get; init; }

    public DateTimeOffset UpdatedAt { get; init; } = StartedAt;

    public string Progress { get; init; } = "Starting";

    /// <summary>Null until the run has checked everything.</summary>
    public VerificationOutcome? Outcome { get; init; }

    /// <summary>Why the run ended without an outcome.</summary>
    public string? StoppedBecause { get; init; }

    /// <summary>The run, marked as stopped if the replica that ran it has gone silent.</summary>
    public VerificationRun AsSeenAt(DateTimeOffset now) =>
        IsRunning() && now - UpdatedAt > MaxSilence
            ? this with
            {
                StoppedBecause = "The portal was stopped, or lost its database. Start it again.",
            }
            : this;

    public bool IsRunning() => Outcome is null && StoppedBecause is null;
}

/// <summary>An uploaded bundle's name, and what it was checked against besides itself.</summary>
/// <param name="KeyIds">The ids of the keys from <paramref name="Keys"/>.</param>
internal sealed record UploadedBundle(string Name, KeySource Keys, ImmutableList<string> KeyIds, string? ExpectedHash);

/// <summary>What the portal keeps of a <see cref="Verification"/>.</summary>
internal sealed record VerificationOutcome(
    bool Passed,
    ImmutableList<CheckedRelease> Releases,
    ImmutableList<string> Faults
)
{
    /// <remarks>The texts are made printable, because they can quote an uploaded file.</remarks>
    public static VerificationOutcome Of(Verification verification) =>
        new(
            verification.Passed,
            verification.Releases.ConvertAll(CheckedRelease.Of),
            verification.Faults.ConvertAll(Names.Printable)
        );
}

/// <summary>What the portal keeps of a <see cref="ReleaseCheck"/>.</summary>
internal sealed record CheckedRelease(ReleaseId Id, string Hash, Reproduction Result)
{
    public string? Difference { get; init; }

    /// <summary>The time that the release's signature states, or null if it has none.</summary>
    public DateTimeOffset? SignedAt { get; init; }

    public bool SignedLater { get; init; }

    public static CheckedRelease Of(ReleaseCheck check) =>
        new(check.Release.Id, Names.Printable(check.Release.Hash), check.Result)
        {
            Difference = check.Difference is { } difference ? Names.Printable(difference) : null,
            SignedAt = check.Signature?.SignedAt,
            SignedLater = check.Signature?.SignedLater ?? false,
        };
}
