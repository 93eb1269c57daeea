using static Mpi.Portal.Pages.MethodologyFieldKind;

namespace Mpi.Portal.Pages;

/// <summary>Every value of the methodology, in the order and the groups in which the portal shows them.</summary>
internal static class MethodologyFields
{
    public static readonly ImmutableList<(string Title, MethodologyField[] Fields)> Groups =
    [
        ("Protections against steering", Protections()),
        ("Indices and releases", Indices()),
        ("Risk categories", RiskCategories()),
        ("Files", Files()),
    ];

    public static IEnumerable<MethodologyField> All => Groups.SelectMany(group => group.Fields);

    /// <summary>Applies a posted form to the values that it started from.</summary>
    /// <param name="entered">Gives a field's text by its name, or null if the form lacks the field.</param>
    /// <exception cref="BadHttpRequestException">Some fields are invalid. The message names them all.</exception>
    public static Methodology Read(Methodology start, Func<string, string?> entered)
    {
        var values = start;
        var problems = new List<string>();
        foreach (var field in All)
        {
            if (entered(field.Name) is { } text && field.Apply(values, text.Trim()) is { } changed)
                values = changed;
            else
                problems.Add(field.Advice());
        }

        return problems.Count == 0 ? values : throw new BadHttpRequestException(string.Join(' ', problems));
    }

    /// <summary>The fields whose values differ between two versions.</summary>
    public static List<MethodologyField> Differences(Methodology before, Methodology after) =>
        [.. All.Where(field => field.InputText(before) != field.InputText(after))];

    private static MethodologyField[] Protections() =>
        [
            new(
                "manager-weight-cap",
                Percentage,
                "Cap on a manager's weight",
                "The most that one manager can weigh in an index. 100% means no cap."
            ),
            new(
                "new-mandates-wait",
                YesOrNo,
                "New mandates wait a quarter",
                "A new mandate joins its index in the quarter after its take-on, so it cannot be chosen with hindsight."
            ),
            new(
                "freeze-quarters",
                OptionalLimit,
                "Quarters open to restatement",
                "Only this many of the latest published quarters can be restated. Empty means no limit."
            ),
            new(
                "checks-hold-approval",
                YesOrNo,
                "Checks hold up approval",
                "Every check on a draft must be accepted with a note before the draft can be approved."
            ),
        ];

    private static MethodologyField[] Indices() =>
        [
            new(
                "average-within-manager",
                YesOrNo,
                "Managers weigh the same",
                "Each manager's mandates are averaged first. Otherwise an index averages all its mandates."
            ),
            new(
                "minimum-managers",
                WholeNumber,
                "Managers needed for a month",
                "A month or an allocation with fewer managers is withheld. At least 3."
            ),
            new(
                "percentile-managers",
                WholeNumber,
                "Managers needed for percentiles",
                "Peer percentiles are published only with this many managers. At least 5."
            ),
            new(
                "materiality",
                Percentage,
                "Material change",
                "The smallest change to a restated monthly return that is marked as material."
            ),
        ];

    private static MethodologyField[] RiskCategories() =>
        [
            new(
                "risk-window-months",
                WholeNumber,
                "Months over which risk is measured",
                "From 12 to 120. If it is above 36, a new mandate needs that many months."
            ),
            new(
                "sample-deviation",
                YesOrNo,
                "Sample standard deviation",
                "Volatility divides by one less than the number of months, instead of by the number of months."
            ),
            new(
                "low-volatility-under",
                Percentage,
                "Low: volatility under",
                "A mandate with this annual volatility or more is at least Medium."
            ),
            new(
                "medium-volatility-up-to",
                Percentage,
                "Medium: volatility up to",
                "A mandate with more annual volatility than this is High."
            ),
            new(
                "low-drawdown-up-to",
                Percentage,
                "Low: largest fall up to",
                "A mandate that has fallen further than this from a peak is at least Medium."
            ),
            new(
                "medium-drawdown-up-to",
                Percentage,
                "Medium: largest fall up to",
                "A mandate that has fallen further than this from a peak is High."
            ),
            new(
                "quarters-before-move",
                WholeNumber,
                "Quarters before a move",
                "A move is recommended after this many consecutive quarters outside the mandate's category."
            ),
            new(
                "move-margin",
                Percentage,
                "Margin for an immediate move",
                "A move is recommended at once if volatility passes its band's limit by more than this share of the limit."
            ),
        ];

    private static MethodologyField[] Files() =>
        [
            new(
                "deadline-day",
                WholeNumber,
                "Deadline day",
                "Files are due on this day of the month after the quarter. From 1 to 28."
            ),
            new(
                "extreme-return",
                Percentage,
                "Extreme return",
                "A monthly return further from zero than this gets a warning."
            ),
        ];
}
