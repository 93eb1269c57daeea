using System.Security.Claims;
using System.Text.Json.Serialization;

namespace Mpi.Portal;

/// <summary>
/// The authenticated user behind a request, however they signed in. Every decision and approval is recorded under this
/// name.
/// </summary>
/// <param name="Manager">The code of the manager for whom they act, if that is their role.</param>
internal sealed record Caller(
    string Name,
    ImmutableList<AccessRole> Roles,
    string? Manager = null,
    bool Administers = false
)
{
    private const string ManagerClaim = "manager";
    private const string AdministersClaim = "administers";

    [JsonIgnore]
    public bool IsStaff => Roles.Exists(role => role != AccessRole.Manager);

    /// <returns>Null for an anonymous caller.</returns>
    public static Caller? From(ClaimsPrincipal user) =>
        user.Identity is { IsAuthenticated: true, Name: { } name }
            ? new Caller(
                name,
                [.. Enum.GetValues<AccessRole>().Where(role => user.IsInRole($"{role}"))],
                user.FindFirstValue(ManagerClaim),
                user.HasClaim(claim => claim.Type == AdministersClaim)
            )
            : null;

    /// <summary>Called by ASP.NET Core, so that a route handler can take a <see cref="Caller"/> parameter.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext http) => new(From(http.User));

    public bool HasRole(AccessRole role) => Roles.Contains(role);

    /// <summary>
    /// Whether the caller may read a manager's data. Staff may read all; a manager's users only their own.
    /// </summary>
    /// <param name="manager">A manager's code.</param>
    public bool MaySee(string? manager) =>
        IsStaff || (HasRole(AccessRole.Manager) && Manager is not null && Names.Match(Manager, manager));

    /// <exception cref="ProblemException">The caller holds none of the roles.</exception>
    public void RequireRole(params AccessRole[] roles)
    {
        if (!roles.Any(HasRole))
            throw ProblemException.Denied(
                $"This needs the role of {string.Join(" or ", roles).ToLowerInvariant()}, which {Name} lacks."
            );
    }

    public void RequireStaff() => RequireRole(AccessRole.Operator, AccessRole.Approver, AccessRole.Auditor);

    public ClaimsPrincipal ToPrincipal(string scheme)
    {
        var identity = new ClaimsIdentity(
            [new Claim(ClaimTypes.Name, Name), new Claim(ClaimTypes.NameIdentifier, Name)],
            scheme
        );
        identity.AddClaims(Roles.Select(role => new Claim(ClaimTypes.Role, $"{role}")));
        if (Manager is not null)
            identity.AddClaim(new Claim(ManagerClaim, Manager));
        if (Administers)
            identity.AddClaim(new Claim(AdministersClaim, "true"));
        return new ClaimsPrincipal(identity);
    }
}
