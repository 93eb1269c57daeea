using Microsoft.AspNetCore.Authorization;

namespace Mpi.Portal;

/// <summary>
/// The authorisation policies. A route that names no policy and does not allow anonymous callers is closed to everyone.
/// </summary>
internal static class Policies
{
    public const string SignedIn = nameof(SignedIn);
    public const string Manager = nameof(Manager);
    public const string Operator = nameof(Operator);
    public const string Approver = nameof(Approver);
    public const string Auditor = nameof(Auditor);

    /// <summary>Operators, approvers and auditors, who may read everything.</summary>
    public const string Staff = nameof(Staff);

    /// <summary>
    /// The holder of the token in MPI_FIRST_TOKEN, who sends it as a bearer token or enters it in a browser (see
    /// <see cref="AdministratorSignIn"/>). Nobody else can manage users.
    /// </summary>
    public const string Administrator = nameof(Administrator);

    public static void Configure(AuthorizationOptions options)
    {
        Add(SignedIn, _ => true);
        Add(Staff, caller => caller.IsStaff);
        Add(Administrator, caller => caller.Administers);
        foreach (var role in Enum.GetValues<AccessRole>())
            Add($"{role}", caller => caller.HasRole(role));

        // A request that matches no route passes, so that it is answered with 404 or 405.
        options.FallbackPolicy = new AuthorizationPolicyBuilder()
            .RequireAssertion(context =>
                context.Resource is HttpContext http && http.GetEndpoint() is not RouteEndpoint
            )
            .Build();

        void Add(string name, Func<Caller, bool> isAllowed) =>
            options.AddPolicy(name, policy =>
                policy.RequireAssertion(context => Caller.From(context.User) is { } caller && isAllowed(caller))
            );
    }
}
