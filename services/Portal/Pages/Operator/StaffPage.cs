using Microsoft.AspNetCore.Authorization;

namespace Mpi.Portal.Pages;

/// <summary>The model of pages that operators, approvers and auditors may read.</summary>
[Authorize(Policies.Staff)]
internal class StaffPage : DecisionPage;
