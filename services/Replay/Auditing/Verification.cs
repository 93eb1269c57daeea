namespace Mpi.Replay;

/// <summary>Whether a replay reproduced a release.</summary>
internal enum Reproduction
{
    Identical,
    Differs,

    /// <summary>
    /// It differs, but an earlier engine version made it, and a recorded recalculation has since led to a release that
    /// is reproduced.
    /// </summary>
    Corrected,

    /// <summary>Something that it was made from is missing or altered.</summary>
    Unverifiable,
}

/// <summary>The result of replaying one release.</summary>
internal sealed record ReleaseCheck(Release Release, Reproduction Result, string? Difference = null)
{
    /// <summary>The signature that came with the release, if any. If it is not good, the verification has a fault.</summary>
    public StoredSignature? Signature { get; init; }
}

/// <summary>The result of verifying an archive.</summary>
/// <param name="Faults">What has been altered or lost.</param>
internal sealed record Verification(ImmutableList<ReleaseCheck> Releases, ImmutableList<string> Faults)
{
    public bool Passed =>
        Faults.IsEmpty
        && Releases.TrueForAll(check => check.Result is Reproduction.Identical or Reproduction.Corrected);

    /// <summary>Adds a fault if a hash is given, and the bundle's last release has another.</summary>
    public Verification AgainstHash(string? expectedHash) =>
        expectedHash is null || Names.Match(Releases.LastOrDefault()?.Release.Hash, expectedHash)
            ? this
            : this with
            {
                Faults = Faults.Add($"The bundle's last release does not have the hash {expectedHash}."),
            };
}
