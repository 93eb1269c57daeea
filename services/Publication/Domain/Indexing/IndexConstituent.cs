using Mpi.Storage;

namespace Mpi.Publication.Domain;

/// <summary>Whether a mandate is in its index for a month, or the reason why it is not.</summary>
internal enum IndexMembership
{
    Member,

    /// <summary>No release has included the mandate yet.</summary>
    NotAdmitted,

    /// <summary>The month is before the mandate entered the index.</summary>
    BeforeEntry,

    /// <summary>The mandate has grade C (a model), which never enters an index.</summary>
    GradeC,

    /// <summary>An operator has excluded the mandate for the quarter.</summary>
    Excluded,
}

/// <summary>A mandate with the data that the indices need: its returns and its risk classification.</summary>
/// <param name="Inclusion">How the mandate was included in the indices, or null if it has not been yet.</param>
internal sealed record IndexConstituent(
    string Manager,
    MandateReturns Returns,
    MandateRisk Risk,
    IndexInclusion? Inclusion
)
{
    public MandateKey Mandate => Returns.Mandate;

    /// <summary>
    /// The key under which the mandate was taken on. A rename does not change it, so use it to match a mandate between
    /// results from different journal positions.
    /// </summary>
    public MandateKey OriginalKey => Risk.Standing.FormerKeys.FirstOrDefault(Mandate);

    /// <summary>
    /// The category that the mandate gets when it is included: the declared one, or else the one measured at take-on.
    /// </summary>
    public RiskCategory? TakeOnCategory => Risk.Standing.Declared ?? Risk.AtTakeOn?.Category;

    /// <summary>Every mandate of every manager, in a fixed order.</summary>
    public static List<IndexConstituent> All(
        IEnumerable<KeyValuePair<string, ManagerResults>> managers,
        IEnumerable<IndexInclusion> inclusions,
        BlobStore blobs
    )
    {
        var inclusionByMandate = inclusions.ToDictionary(inclusion => (inclusion.Manager, inclusion.Mandate));
        var constituents = new List<IndexConstituent>();
        foreach (var (manager, results) in managers.OrderBy(pair => pair.Key, Names.Comparer))
        {
            // The returns and the risk results list a manager's mandates in the same order.
            foreach (var (returns, risk) in blobs.Load(results.Returns).Mandates.Zip(blobs.Load(results.Risk).Mandates))
            {
                // An inclusion has the name that the mandate had when its release was made.
                var inclusion = risk
                    .Standing.FormerKeys.Append(returns.Mandate)
                    .Select(key => inclusionByMandate.GetValueOrDefault((manager, key)))
                    .FirstOrDefault(found => found is not null);
                constituents.Add(new IndexConstituent(manager, returns, risk, inclusion));
            }
        }

        return constituents;
    }

    public RiskCategory? CategoryIn(Quarter quarter) =>
        Risk.Standing.MoveIn(quarter)?.Category ?? Inclusion?.Category ?? TakeOnCategory;

    public Recommendation? RecommendationIn(Quarter quarter) =>
        Risk.Recommendations.Find(move => move.From == CategoryIn(quarter));

    public IndexMembership MembershipIn(Month month)
    {
        if (Inclusion is null)
            return IndexMembership.NotAdmitted;
        if (month < Inclusion.From)
            return IndexMembership.BeforeEntry;
        if (Risk.Standing.GradeIn(month.Quarter) == Grade.C)
            return IndexMembership.GradeC;
        if (Risk.Standing.IsExcludedIn(month.Quarter))
            return IndexMembership.Excluded;
        return IndexMembership.Member;
    }
}
