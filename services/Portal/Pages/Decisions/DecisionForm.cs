namespace Mpi.Portal.Pages;

/// <summary>Describes a form that records a decision in the journal.</summary>
/// <remarks>Shared/_Decision.cshtml renders the form, and <see cref="DecisionPage"/> handles its POST.</remarks>
/// <param name="Decision">The kind of decision, such as "void", which is posted in a hidden field.</param>
internal sealed record DecisionForm(string Decision, string ButtonText, params FormField[] Fields)
{
    /// <summary>If set, the form is collapsed in a <c>details</c> element with this summary.</summary>
    public string? Summary { get; init; }

    /// <summary>Whether the request posted this form, rather than another form on the same page.</summary>
    /// <remarks>Forms for the same kind of decision are told apart by their hidden fields.</remarks>
    public bool WasPostedIn(HttpRequest request) =>
        !request.IsReadOnly()
        && request.HasFormContentType
        && request.Form["decision"] == Decision
        && Fields.Where(field => field.Label is null).All(field => request.Form[field.Name] == $"{field.Value}");
}
