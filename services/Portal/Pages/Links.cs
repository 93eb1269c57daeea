namespace Mpi.Portal.Pages;

/// <summary>Addresses that carry values. Names go in the query, where any character can be escaped.</summary>
internal static class Links
{
    public static string To(string path, params (string Name, object? Value)[] query) =>
        path
        + QueryString.Create(
            from pair in query
            where pair.Value is not null
            select KeyValuePair.Create(pair.Name, (string?)$"{pair.Value}")
        );

    public static string Index(Currency currency, RiskCategory category, string? release = null) =>
        To($"/indices/{currency}/{category}".ToLowerInvariant(), ("release", release));

    public static string Report(string report, string format, params (string Name, object? Value)[] query) =>
        To($"/api/v1/reports/{report}", [.. query, ("format", format)]);

    public static string Manager(string? code) => To("/manager", ("manager", code));

    public static string Mandate(string? manager, MandateKey mandate) =>
        To("/manager/mandate", ("manager", manager), ("name", mandate.Name), ("currency", mandate.Currency));

    public static string Submission(long number) => $"/manager/submissions/{number}";

    public static string Explain(Currency currency, RiskCategory category, Month month, bool draft) =>
        To(
            "/operator/explain",
            ("currency", currency),
            ("category", category),
            ("month", month),
            ("in", draft ? "draft" : null)
        );
}
