namespace Mpi.Contracts;

/// <summary>What a user is allowed to do. A user with the Manager role has no other role.</summary>
internal enum AccessRole
{
    Manager,
    Operator,
    Approver,
    Auditor,
}

/// <param name="Manager">The code or name of the manager that the user works for. Only for the Manager role.</param>
/// <param name="Subject">
/// The user's identifier at the OpenID Connect provider. A user who has one is given no password.
/// </param>
internal sealed record NewUser(
    string Name,
    ImmutableList<AccessRole> Roles,
    string? Manager = null,
    string? Subject = null
);

/// <summary>Changes to a user. Null properties are left unchanged. An empty subject removes the subject.</summary>
internal sealed record UserChange(
    ImmutableList<AccessRole>? Roles = null,
    string? Manager = null,
    bool? Disabled = null,
    string? Subject = null
);

/// <param name="Link">A one-time link for setting a password. It is returned only when it is created.</param>
internal sealed record UserDetails(
    string Name,
    ImmutableList<AccessRole> Roles,
    bool Disabled,
    bool HasPassword,
    string? Manager = null,
    string? Subject = null,
    string? Link = null
);

/// <param name="Roles">
/// Limits the token to some of its holder's roles. If the name is new, these become the new user's roles.
/// </param>
internal sealed record NewToken(string Name, ImmutableList<AccessRole>? Roles = null, string? Manager = null);

/// <param name="Secret">Returned only when the token is issued.</param>
internal sealed record TokenDetails(
    string Name,
    ImmutableList<AccessRole> Roles,
    string IssuedBy,
    DateTimeOffset IssuedAt,
    string? Secret = null
);

/// <param name="Code">The code from the one-time link.</param>
internal sealed record NewPassword(string Code, string Password);
