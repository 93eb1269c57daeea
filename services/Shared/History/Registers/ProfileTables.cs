using Mpi.Storage;

namespace Mpi.History;

/// <summary>Reads and writes the lists of profiles that are too long to keep in a journal entry.</summary>
internal static class ProfileTables
{
    /// <summary>Every profile in the register, including those in stored tables, oldest first.</summary>
    public static ImmutableList<Profile> AllProfiles(this CompositeRegister register, BlobStore blobs)
    {
        // The last table is inserted first, so that the positions of the earlier ones still hold.
        var profiles = register.Profiles;
        foreach (var table in (register.ProfileTables ?? []).Reverse())
            profiles = profiles.InsertRange(table.Position, blobs.Load(table.Profiles));

        return profiles;
    }

    /// <summary>The entry's profiles, wherever they are kept.</summary>
    public static ImmutableList<Profile> AllProfiles(this PortfoliosProfiled profiled, BlobStore blobs) =>
        profiled.Table is null ? profiled.Profiles : blobs.Load(profiled.Table).AddRange(profiled.Profiles);

    /// <summary>The payload as it is recorded: a short list in the entry itself, and a long one by hash.</summary>
    public static PortfoliosProfiled ForJournal(this PortfoliosProfiled profiled, BlobStore blobs)
    {
        var profiles = profiled.AllProfiles(blobs);
        return profiles.Count <= PortfoliosProfiled.MaxInline
            ? new PortfoliosProfiled(profiles, profiled.Document)
            : new PortfoliosProfiled([], profiled.Document) { Table = blobs.Store(profiles), Count = profiles.Count };
    }
}
