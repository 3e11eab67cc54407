// The list of kernels. Each is a function (const sf_work *, int item) in this folder, and a backend
// runs it once for each item, in any order or all at once.
//
// No two items write the same word, except through atomics.h, whose results do not depend on the
// order. Every sum is made by one item in a fixed order. So the bits never depend on the schedule.
#ifndef SF_STAGES_KERNELS_H
#define SF_STAGES_KERNELS_H

// X(name, things in an item, items in a team, rough nanoseconds an item on a CPU); see team.h.
#define SF_LANE_KERNELS(X)                                                                         \
    X(gauge_arithmetic, SF_LANES, 1, 500)                                                          \
    X(gauge_memory, SF_LANES, 1, 2)                                                                \
    X(draw_loads, SF_LANES, 1, 2000)                                                               \
    X(solve_noise, SF_LANES, 1, 500)                                                               \
    X(factor_filaments, SF_LANES, 1, 3000)                                                         \
    X(solve_filaments, SF_LANES, 1, 500)                                                           \
    X(foresee_forces, SF_LANES, 1, 700)                                                            \
    X(bound_elements, SF_LANES, 1, 300)                                                            \
    X(weigh_beams, SF_LANES, 1, 1000)                                                              \
    X(weigh_drag, SF_LANES, 1, 1000)                                                               \
    X(find_neighbours, 1, 1, 80)                                                                   \
    X(list_pairs, 1, 1, 50)                                                                        \
    X(screen_candidates, SF_LANES, 1, 60)                                                          \
    X(locate_contacts, SF_LANES, 1, 400)                                                           \
    X(integrate_contact, 1, 1, 500)                                                                \
    X(respond, 1, 1, 60)                                                                           \
    X(couple, 1, SF_TEAM, 30)                                                                      \
    X(spread_changes, 1, 1, 20)                                                                    \
    X(push_filament, 1, 1, 100)                                                                    \
    X(assemble_contact_blocks, 1, 1, 2000)

// These are compiled with one lane.
#define SF_ITEM_KERNELS(X)                                                                         \
    X(begin_attempt, 1, SF_TEAM, 30)                                                               \
    X(wake_all, 1, 1, 1)                                                                           \
    X(wake_converged, 1, 1, 1)                                                                     \
    X(assign_slot, 1, 1, 1)                                                                        \
    X(apply_update, 1, SF_TEAM, 30)                                                                \
    X(wake_partners, 1, 1, 2)                                                                      \
    X(undo_failed_attempt, 1, SF_TEAM, 5)                                                          \
    X(mark_midpoint, 1, 1, 10)                                                                     \
    X(record_step, 1, 1, 20)                                                                       \
    X(anchor_element, 1, 1, 15)                                                                    \
    X(count_cells, 1, 1, 8)                                                                        \
    X(key_entries, 1, 1, 25)                                                                       \
    X(place_entry, 1, 1, 2)                                                                        \
    X(enter_element, 1, 1, 40)                                                                     \
    X(measure_widening, 1, 1, 2)                                                                   \
    X(count_new_pairs, 1, 1, 3000)                                                                 \
    X(add_new_pairs, 1, 1, 3000)                                                                   \
    X(settle_stray, 1, 1, 1)                                                                       \
    X(key_added_pair, 1, 1, 4)                                                                     \
    X(flag_close, 1, 1, 1)                                                                         \
    X(remember_pair, 1, 1, 10)                                                                     \
    X(list_by_master, 1, 1, 4)                                                                     \
    X(recall_pair, 1, 1, 40)                                                                       \
    X(choose_candidates, 1, 1, 20)                                                                 \
    X(choose_contacts, 1, 1, 15)                                                                   \
    X(list_candidates, 1, 1, 3)                                                                    \
    X(list_contacts, 1, 1, 3)                                                                      \
    X(prove_path, 1, 1, 100)                                                                       \
    X(shorten_update, 1, 1, 2)                                                                     \
    X(retrace_attempt, 1, SF_TEAM, 30)                                                             \
    X(prove_net_path, 1, 1, 100)                                                                   \
    X(describe_guard, 1, 1, 2000)                                                                  \
    X(clear_update, 1, SF_TEAM, 10)                                                                \
    X(find_downhill, 1, 1, 10)                                                                     \
    X(count_springs, 1, 1, 10)                                                                     \
    X(make_springs, 1, 1, 60)                                                                      \
    X(describe_side, 1, 1, 8)                                                                      \
    X(begin_side, 1, 1, 10)                                                                        \
    X(sweep_springs, SF_BUNCH, 1, 300)                                                             \
    X(weigh_doubts, 1, 1, 50)                                                                      \
    X(agree_on_force, 1, 1, 4)                                                                     \
    X(locate_site, 1, 1, 10)                                                                       \
    X(count_events, 1, 1, 150)                                                                     \
    X(list_events, 1, 1, 5)                                                                        \
    X(play_events, 1, 1, 1000)                                                                     \
    X(flag_slave, 1, 1, 1)                                                                         \
    X(describe_link, 1, 1, 20)                                                                     \
    X(jitter_link, 1, 1, 60)                                                                       \
    X(flag_rebound, 1, 1, 10)                                                                      \
    X(describe_rebound, 1, 1, 20)                                                                  \
    X(set_rebound_law, 1, 1, 100)                                                                  \
    X(key_tie_ends, 1, 1, 2)                                                                       \
    X(count_awake_ties, 1, 1, 15)                                                                  \
    X(list_awake_ties, 1, 1, 15)                                                                   \
    X(count_tie_springs, 1, 1, 40)                                                                 \
    X(make_tie_springs, 1, 1, 100)                                                                 \
    X(wake_tied, 1, 1, 5)                                                                          \
    X(key_contact_sides, 1, 1, 2)                                                                  \
    X(flag_seed, 1, 1, 2)                                                                          \
    X(open_group, 1, 1, 5)                                                                         \
    X(clear_claim, 1, 1, 1)                                                                        \
    X(propose_group, 1, 1, 300)                                                                    \
    X(settle_group, 1, 1, 100)                                                                     \
    X(count_rows, 1, 1, 5)                                                                         \
    X(enlist_group, 1, 1, 10)                                                                      \
    X(save_filament, 1, SF_TEAM, 50)                                                               \
    X(forget_agreed_force, 1, 1, 1)                                                                \
    X(evaluate_rescued, 1, 1, 2000)                                                                \
    X(assemble_beam_blocks, 1, SF_TEAM, 8000)                                                      \
    X(assemble_cut_blocks, 1, 1, 200)                                                              \
    X(assemble_tie_blocks, 1, 1, 400)                                                              \
    X(raise_damping, 1, 1, 2)                                                                      \
    X(load_unstretch, 1, 1, 500)                                                                   \
    X(measure_steps, 1, 1, 200)                                                                    \
    X(begin_search, 1, 1, 20)                                                                      \
    X(propose_stride, 1, SF_TEAM, 50)                                                              \
    X(enter_trial, 1, SF_TEAM, 50)                                                                 \
    X(leave_trial, 1, SF_TEAM, 50)                                                                 \
    X(judge_trial, 1, 1, 30)                                                                       \
    X(commit_stride, 1, SF_TEAM, 30)                                                               \
    X(reset_tension, 1, SF_TEAM, 200)                                                              \
    X(wake_bystanders, 1, 1, 2)                                                                    \
    X(wake_tethered, 1, 1, 5)                                                                      \
    X(end_iteration, 1, 1, 5)                                                                      \
    X(hand_back, 1, 1, 2)                                                                          \
    X(join_member, 1, 1, 1)                                                                        \
    X(open_member, 1, 1, 5)                                                                        \
    X(steer_member, 1, 1, 5)                                                                       \
    X(close_member, 1, 1, 50)                                                                      \
    X(turn_loads, 1, 1, 500)                                                                       \
    X(find_imbalance, 1, 1, 2000)                                                                  \
    X(wake_supported, 1, 1, 1)                                                                     \
    X(record_reactions, 1, SF_TEAM, 50)                                                            \
    X(check_hold, 1, 1, 20)                                                                        \
    X(find_first_acceleration, 1, 1, 5)                                                            \
    X(load_history, 1, 1, 1500)                                                                    \
    X(advance_motion, 1, SF_TEAM, 200)                                                             \
    X(follow_flow, 1, 1, 3)                                                                        \
    X(weigh_links, 1, 1, 50)                                                                       \
    X(weigh_contacts, 1, 1, 30)                                                                    \
    X(weigh_ties, 1, 1, 30)                                                                        \
    X(weigh_pushes, 1, 1, 10)                                                                      \
    X(weigh_drive, 1, 1, 500)                                                                      \
    X(weigh_inertia, 1, 1, 2000)                                                                   \
    X(sum_stress, 1, 1, 1000)                                                                      \
    X(add_part_stress, 1, 1, 1000)                                                                 \
    X(average_stress, 1, 1, 10)                                                                    \
    X(report_filament, 1, 1, 1000)                                                                 \
    X(measure_gap, 1, 1, 1000)                                                                     \
    X(report_contacts, 1, 1, 5)                                                                    \
    X(list_contact_points, 1, 1, 2000)                                                             \
    X(list_rebound, 1, 1, 50)                                                                      \
    X(report_member, 1, 1, 200)                                                                    \
    X(wake_unmeasured, 1, 1, 2)

enum { SF_GAUGE_OPERATIONS = 4800 }; // see gauges.h

#define SF_KERNEL_NAME(name, ...) SF_KERNEL_##name,
typedef enum {
    SF_LANE_KERNELS(SF_KERNEL_NAME) SF_ITEM_KERNELS(SF_KERNEL_NAME) SF_KERNEL_COUNT
} sf_kernel;

#endif
