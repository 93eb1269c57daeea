using Mpi.Storage;

namespace Mpi.Publication.Domain;

internal static class DraftCheckExtensions
{
    public static ImmutableList<DraftCheck> AllChecks(this Draft draft, BlobStore blobs) =>
        draft.Checks is null ? [] : blobs.Load(draft.Checks);

    public static ImmutableList<DraftCheck> OpenChecks(this Draft draft, BlobStore blobs) =>
        draft.AllChecks(blobs).FindAll(check => check.Accepted is null);
}
