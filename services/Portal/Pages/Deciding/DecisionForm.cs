namespace Mpi.Portal.Pages;

/// <param name="Label">Null for a hidden field.</param>
internal sealed record Field(
    string Name,
    string? Label,
    object? Value = null,
    List<(string Value, string Text)>? Choices = null
)
{
    public static readonly Field Reason = new("reason", "Reason, for the record") { Wide = true };

    public bool Wide { get; init; }

    public bool Optional { get; init; }

    public static Field Hidden(string name, object value) => new(name, null, value);

    public static Field Category(RiskCategory? chosen) =>
        new(
            "category",
            "Category",
            chosen,
            SelectOptions.For<RiskCategory>(category => DisplayFormat.Category(category))
        );

    public static Field Unit() =>
        new("unit", "Bare returns are", null, [("Percent", "Percentages"), ("Fraction", "Fractions")]);
}

/// <summary>A form that proposes an entry of the journal. <see cref="DecisionPage"/> reads it.</summary>
internal sealed record DecisionForm(string Decision, string Button, params Field[] Fields)
{
    /// <summary>If set, the form is folded away under these words.</summary>
    public string? Summary { get; init; }

    /// <summary>Whether this form, of the several on a page, is the one that has come back refused.</summary>
    public bool WasSentIn(HttpRequest request) =>
        !request.OnlyReads()
        && request.HasFormContentType
        && request.Form["decision"] == Decision
        && Fields.All(field => field.Label is not null || request.Form[field.Name] == $"{field.Value}");
}
