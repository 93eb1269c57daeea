namespace Mpi.Contracts;

/// <summary>What a decision would change if it were recorded now.</summary>
/// <param name="Changes">The figures, published or in draft, that would change.</param>
/// <param name="Notes">The other effects, in sentences: on files, risk categories and checks.</param>
/// <param name="Restates">Whether a published figure would change.</param>
internal sealed record DecisionEffect(ImmutableList<RestatedFigure> Changes, ImmutableList<string> Notes, bool Restates)
{
    [JsonIgnore]
    public string Conclusion =>
        $"{Changes.Count:N0} figures, published or in draft, would change. "
        + (Restates ? "Published figures would be restated." : "No restatement would be needed.");
}
