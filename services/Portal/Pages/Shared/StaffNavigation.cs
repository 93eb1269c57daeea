namespace Mpi.Portal.Pages;

/// <summary>One link in the navigation.</summary>
/// <param name="Subpages">The paths of the pages that are reached from this one, and have no link of their own.</param>
internal sealed record NavigationLink(string Path, string Text, params string[] Subpages)
{
    public bool Covers(PathString path) => path == Path || Subpages.Any(subpage => path.StartsWithSegments(subpage));
}

/// <summary>One item of the navigation bar, which leads to its first page. Several pages get a second bar.</summary>
internal sealed record NavigationSection(string Text, params NavigationLink[] Pages)
{
    public bool Covers(PathString path) => Pages.Any(page => page.Covers(path));
}

/// <summary>The staff's navigation. Related pages share a section, so that the bar stays short on a phone.</summary>
internal static class StaffNavigation
{
    public static readonly ImmutableList<NavigationSection> Sections =
    [
        OnePage("/operator", "Quarter", "/operator/drafts", "/operator/queries"),
        new(
            "Register",
            new NavigationLink("/operator/register", "Managers", "/operator/contacts"),
            new NavigationLink("/operator/retractions", "Retractions")
        ),
        OnePage("/operator/explain", "Explain"),
        OnePage("/operator/history", "Timeline"),
        OnePage("/operator/audit", "Audit", "/operator/audit"),
        new(
            "Settings",
            new NavigationLink("/operator/methodology", "Methodology versions", "/operator/methodology/new"),
            new NavigationLink("/operator/users", "Users", "/operator/user", AdministratorSignIn.Path)
        ),
        new(
            "Services",
            new NavigationLink("/operator/services", "Status"),
            new NavigationLink("/operator/failures", "Failures"),
            new NavigationLink("/operator/replay", "Replay")
        ),
    ];

    private static NavigationSection OnePage(string path, string text, params string[] subpages) =>
        new(text, new NavigationLink(path, text, subpages));
}
