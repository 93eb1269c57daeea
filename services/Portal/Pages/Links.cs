namespace Mpi.Portal.Pages;

/// <summary>Builds the URLs that have parameters.</summary>
/// <remarks>Names go in the query string rather than the path, because any character can be escaped there.</remarks>
internal static class Links
{
    /// <summary>Adds a query string to a path, leaving out the parameters whose value is null.</summary>
    public static string To(string path, params (string Name, object? Value)[] query)
    {
        var parameters = query
            .Where(parameter => parameter.Value is not null)
            .Select(parameter => KeyValuePair.Create(parameter.Name, (string?)$"{parameter.Value}"));
        return path + QueryString.Create(parameters);
    }

    public static string Index(Currency currency, RiskCategory category, string? release = null) =>
        To($"/indices/{currency}/{category}".ToLowerInvariant(), ("release", release));

    public static string Report(string report, string format, params (string Name, object? Value)[] query) =>
        To($"/api/v1/reports/{report}", [.. query, ("format", format)]);

    public static string Manager(string? code) => To("/manager", ("manager", code));

    public static string Mandate(string? manager, MandateKey mandate) =>
        To("/manager/mandate", ("manager", manager), ("name", mandate.Name), ("currency", mandate.Currency));

    public static string Submission(long number) => $"/manager/submissions/{number}";

    /// <summary>The conversation about a query, for both the manager and staff.</summary>
    public static string Query(long number) => $"/manager/queries/{number}";

    /// <summary>The form that raises a query, filled in. Show the link only if <see cref="QueryService.MayRaise"/>.</summary>
    /// <param name="check">The id of an open check on a current draft.</param>
    /// <param name="text">The question, which the manager will read.</param>
    public static string NewQuery(
        string manager,
        long? submission = null,
        string? check = null,
        string? text = null,
        MandateKey? mandate = null,
        Month? month = null
    ) =>
        To(
            "/operator/queries/new",
            ("manager", manager),
            ("submission", submission),
            ("check", check),
            ("text", text),
            ("mandate", mandate),
            ("month", month)
        );

    public static string Explain(Currency currency, RiskCategory category, Month month, bool draft) =>
        To(
            "/operator/explain",
            ("currency", currency),
            ("category", category),
            ("month", month),
            ("in", draft ? "draft" : null)
        );
}
