using Mpi.Storage;

namespace Mpi.Publication.Domain;

internal static class DraftCheckExtensions
{
    public static ImmutableList<DraftCheck> AllChecks(this Draft draft, BlobStore blobs) =>
        draft.Checks is null ? [] : blobs.Load(draft.Checks);

    public static ImmutableList<DraftCheck> OpenChecks(this Draft draft, BlobStore blobs) =>
        draft.AllChecks(blobs).FindAll(check => check.Accepted is null);

    /// <returns>Null for a draft that version 1.0.0 prepared, which made no checks.</returns>
    public static CheckCounts? CountChecks(this Draft draft, BlobStore blobs)
    {
        if (draft.Checks is null)
            return null;

        var open = draft.OpenChecks(blobs).Count;
        return new CheckCounts(Accepted: draft.AllChecks(blobs).Count - open, open);
    }
}
