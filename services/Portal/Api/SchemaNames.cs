using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;

namespace Mpi.Portal;

/// <summary>
/// Names the schemas in the OpenAPI document. Generated clients use these names for their classes, so a released name
/// stays even when it differs from the name of our type.
/// </summary>
internal static class SchemaNames
{
    /// <summary>ASP.NET Core joins a generic type to its argument with this word, as in StoredOfFigures.</summary>
    private const string GenericSeparator = "Of";

    private static readonly Dictionary<string, string> ReleasedNames = new()
    {
        [nameof(CompositeResults)] = "CompositeBook",
        [nameof(FileValidationResult)] = "Verdict",
        [nameof(HistoryItem)] = "Happening",
        [nameof(IndexInclusion)] = "Admission",
        [nameof(JournalPayload)] = "Input",
        [nameof(ManagerReports)] = "Reports",
        [nameof(ManagerResults)] = "Contribution",
        [nameof(MandateResults)] = "MandateBook",
        [nameof(ModelResults)] = "ModelBook",
        [nameof(PendingDrafts)] = "DraftBoard",
        [nameof(PendingRestorations)] = "Outstanding",
        [nameof(ReportingStatus)] = "Filing",
        [nameof(RestatedFigure)] = "Change",
        [nameof(RiskResults)] = "RiskBook",
        [nameof(SourceHistories)] = "Sources",
    };

    /// <returns>Null for a type whose schema is written inline.</returns>
    public static string? For(JsonTypeInfo type)
    {
        var defaultName = OpenApiOptions.CreateDefaultSchemaReferenceId(type);
        if (defaultName is null)
            return null;

        var typeNames = defaultName.Split(GenericSeparator);
        return string.Join(GenericSeparator, typeNames.Select(name => ReleasedNames.GetValueOrDefault(name, name)));
    }
}
