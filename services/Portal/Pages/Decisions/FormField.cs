namespace Mpi.Portal.Pages;

/// <summary>One field of a <see cref="DecisionForm"/>.</summary>
/// <param name="Label">Null for a hidden field.</param>
/// <param name="Choices">The options of a drop-down list, or null for a text box.</param>
internal sealed record FormField(
    string Name,
    string? Label,
    object? Value = null,
    List<(string Value, string Text)>? Choices = null
)
{
    public static readonly FormField Reason = new("reason", "Reason, for the record") { Wide = true };

    public bool Wide { get; init; }

    public bool Optional { get; init; }

    public static FormField Hidden(string name, object value) => new(name, null, value);

    public static FormField Category(RiskCategory? selected) =>
        new(
            "category",
            "Category",
            selected,
            SelectOptions.For<RiskCategory>(category => DisplayFormat.Category(category))
        );

    public static FormField Unit() =>
        new("unit", "Returns without a % sign are", null, [("Percent", "Percentages"), ("Fraction", "Fractions")]);
}
