using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>Whether a mandate's month enters its index, or else why not.</summary>
internal enum IndexMembership
{
    Member,
    NotAdmitted,
    BeforeEntry,
    GradeC,
    Excluded,
}

/// <summary>A mandate as the indices see it: its returns, its risk, and its admission if a release has made one.</summary>
internal sealed record IndexConstituent(
    string Manager,
    MandateReturns Returns,
    MandateRisk Risk,
    IndexInclusion? Admission
)
{
    public MandateKey Mandate => Returns.Mandate;

    /// <summary>The category that an admission made now would fix.</summary>
    public RiskCategory? TakeOnCategory => Risk.Standing.Declared ?? Risk.AtTakeOn?.Category;

    /// <summary>Every mandate of every manager, in a fixed order.</summary>
    public static List<IndexConstituent> All(
        IEnumerable<KeyValuePair<string, ManagerResults>> managers,
        IEnumerable<IndexInclusion> admissions,
        BlobStore blobs
    )
    {
        var admitted = admissions.ToDictionary(admission => (admission.Manager, admission.Mandate));
        return
        [
            .. from manager in managers.OrderBy(manager => manager.Key, Names.Comparer)
            from mandate in blobs.Load(manager.Value.Returns).Mandates.Zip(blobs.Load(manager.Value.Risk).Mandates)
            select new IndexConstituent(
                manager.Key,
                mandate.First,
                mandate.Second,
                admitted.GetValueOrDefault((manager.Key, mandate.First.Mandate))
            ),
        ];
    }

    public RiskCategory? CategoryIn(Quarter quarter) =>
        Risk.Standing.MoveIn(quarter)?.Category ?? Admission?.Category ?? TakeOnCategory;

    public Recommendation? RecommendationIn(Quarter quarter) =>
        Risk.Recommendations.Find(move => move.From == CategoryIn(quarter));

    public IndexMembership MembershipIn(Month month) =>
        Admission is null ? IndexMembership.NotAdmitted
        : month < Admission.From ? IndexMembership.BeforeEntry
        : Risk.Standing.GradeIn(month.Quarter) == Grade.C ? IndexMembership.GradeC
        : Risk.Standing.IsExcludedIn(month.Quarter) ? IndexMembership.Excluded
        : IndexMembership.Member;
}
